#include "frontends/api/audit.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <utility>

#include <fmt/format.h>

#include "engine/registry/covariates.h"
#include "engine/registry/named_columns.h"
#include "frontends/api/planning.h"
#include "scenarios/files/csv.h"
#include "scenarios/files/data_file.h"
#include "scenarios/study/audit_study.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/output_file.h"
#include "support/system/temporary_folder.h"

namespace hdsim {
namespace {

// The key of an override that gives every method's columns or rows a role, or else nothing. With a
// method's label before it, a key is for that method alone.
std::string role_key(const std::string& key) {
  const std::string bare = key.starts_with("method.") ? key.substr(7) : key;
  return bare == "offset" || bare == "forced" || contains(kRowRoleKeys, bare) ? bare : "";
}

// These overrides shape the simulated data too, and not only the methods.
Value covariates_of(const StudyRequest& study) {
  Value table;
  for (const auto& [key, value] : study.overrides) {
    if (!role_key(key).empty()) table.entry(role_key(key)) = value;
  }
  return table;
}

Covariates audited_roles(const StudyRequest& study, const Dataset& data) {
  Options options(covariates_of(study), "");
  const MethodContext context{
      .shape = {.n = data.rows(), .names = data.names, .family = data.family}};
  OptionBinder reader(options, context);
  Covariates roles;
  declare_row_roles(reader, roles.rows);
  declare_covariates(reader, roles);
  return roles;
}

void require_imitable(const RowRoles& rows) {
  require(
      rows.weight_use != WeightUse::precision,
      "an audit cannot imitate precision weights, since its noise has one variance for all rows. "
      "Audit them as sampling weights, or leave their column out with ‹drop›");
  require(rows.cluster.size() <= 1, "an audit needs the clusters' labels in one column");
}

std::vector<Value> suitable_methods(const Session& session, const StudyRequest& study,
                                    const Dataset& data) {
  std::vector<Value> tables = methods_to_audit(data);
  std::erase_if(tables, [&](const Value& table) {
    Value asked = covariates_of(study);
    asked.entry("name") = *table.find("name");
    return !session.registry.fits_family(asked, {.family = data.family});
  });
  require(!tables.empty(),
          "none of an audit's usual methods takes such data; name one with ‹method›");
  return tables;
}

Value audited_methods(const Session& session, const AuditRequest& request, const Dataset& data) {
  Value methods = Value::list_of(request.run.methods.empty() && request.tables.empty()
                                     ? suitable_methods(session, request.run.study, data)
                                     : std::vector<Value>());
  for (const std::string& name : request.run.methods)
    methods.items.emplace_back(Value{.origin = "‹method›"}).entry("name") = Value::of(name);
  for (Value& table : methods.items) {
    const std::string name = table.find("name")->text;
    for (const OptionDescription& option : session.registry.method(name).options) {
      if (option.role == OptionRole::for_fixed_predictors)
        table.entry(option.key) = Value::of_boolean(true);
    }
    // A command is typed where the user stands, but the study lives in its results folder.
    if (session.registry.has_option(name, "folder"))
      table.entry("folder") = Value::of(std::filesystem::current_path().string());
  }
  return methods;
}

std::string first_line_for(const std::string& study) {
  return fmt::format("# Edit this study and run it with hdsim run. Checksum as written: {:016x}\n",
                     Seed().with(study).value());
}

// A file that the user has edited is theirs, and is left alone.
void save_study(const Session& session, Value document, const std::filesystem::path& path) {
  if (std::ifstream file(path); file) {
    const std::string text(std::istreambuf_iterator<char>(file), {});
    if (!text.starts_with(first_line_for(text.substr(text.find('\n') + 1)))) {
      session.warn(
          {fmt::format("{} was edited, so it was neither run nor replaced; to run it, use "
                       "hdsim run",
                       path.string())});
      return;
    }
  }
  document.erase("folder");
  const std::string study = document.readable_document();
  write_file(path, first_line_for(study) + study);
}

// The file is named by its content, so it never replaces the design of results in a folder.
std::string write_design(const Dataset& design, const std::filesystem::path& folder) {
  const std::filesystem::path draft = folder / "design.csv";
  write_file(draft, [&](std::ostream& out) {
    out << csv_line(design.names);
    write_data_rows(design, out);
  });
  std::string name = "design-" + hash_of_file(draft).substr(0, 8) + ".csv";
  std::filesystem::rename(draft, folder / name);
  return name;
}

// The study names these columns as the design's file does. Its offset is a key of its data.
void override_roles(const Covariates& roles, const Dataset& data, StudyRequest& study) {
  std::erase_if(study.overrides, [](const auto& entry) { return !role_key(entry.first).empty(); });
  const auto set = [&](const char* key, Value value) {
    study.overrides.emplace_back(key, std::move(value));
  };
  if (!roles.forced.empty()) set("forced", design_columns(roles.forced, data));
  for (const auto& [key, columns] : roles.rows.named()) {
    if (!columns.empty()) set(key, design_columns(columns, data));
  }
  if (roles.rows.weight_use != WeightUse::sampling)
    set("weight_kind", Value::of(std::string(weight_use_name(roles.rows.weight_use))));
  if (roles.rows.ties) set("ties", Value::of(std::string(ties_name(*roles.rows.ties))));
}

// The study's data and its overrides, from data in which every role is a column's.
RunRequest audit_run(const Session& session, const AuditRequest& request, const Dataset& data,
                     const Covariates& roles, const std::string& design_file) {
  std::vector<Note> none;
  const Dataset as_fitted = with_covariates(data, roles, none);
  const AuditSubject subject{&data,       &as_fitted,          roles.offset,      roles.forced,
                             design_file, roles.rows.hidden(), roles.rows.cluster};
  AuditRequest own = request;
  override_roles(roles, data, own.run.study);
  Value study;
  execute(session.execution, [&] { study = audit_study(subject); });
  study.entry("name") = Value::of(request.name);
  for (const Note& note : notes_from_lines(request.notes)) {
    if (note.kind != Note::Kind::omission) continue;
    study.entry("source")
        .entry("inferred")
        .items.push_back(
            Value::of("What was kept of your data is like the rest; hdsim " + note.line() + "."));
  }
  study.entry("method") = audited_methods(session, own, data);
  for (const Value& table : request.tables) study.entry("method").items.push_back(table);
  own.run.methods.clear();
  own.run.study.document = std::move(study);
  return own.run;
}

}  // namespace

RunResult audit(const Session& session, const AuditRequest& request, const Dataset& data,
                const std::function<void(const std::string&)>& began) {
  return session.in_own_words([&] {
    validate(data, {.weights = true, .clusters = true});
    Covariates roles = audited_roles(request.run.study, data);
    const Dataset named = with_parts_as_columns(data, roles);
    require_imitable(roles.rows);
    // Rows are repeated before any response is drawn, so that each copy gets its own.
    std::vector<Note> notes;
    const Dataset counted = with_counted_rows(named, roles.rows, notes);
    for (const Note& note : notes) session.tell({note.line()});
    // The study is tried elsewhere first, so that bad options and dry runs leave nothing behind.
    const TemporaryFolder trial;
    const std::string design_file =
        write_design(standardised_design(counted, roles.hidden()), trial.path());
    RunRequest own = audit_run(session, request, counted, roles, design_file);
    Value& study = own.study.document.value();
    study.entry("folder") = Value::of(trial.path().string());
    Session silent = session;
    silent.listener = {};
    const std::filesystem::path folder = output_folder(own, plan_study(silent, own.study));
    if (own.dry_run) return run(silent, own, began);
    write_file(folder / design_file, [&](std::ostream& out) {
      out << std::ifstream(trial.path() / design_file, std::ios::binary).rdbuf();
    });
    study.entry("folder") = Value::of(std::filesystem::absolute(folder).string());
    // The user has heard what was read from their own file, and need not hear it of the copy.
    silent.listener = [&](const std::string& note) {
      if (note.find(design_file) == std::string::npos) session.tell({note});
    };
    RunResult result = run(silent, own, began);
    save_study(session, requested_study(session, own.study).document, folder / "audit.toml");
    if (!own.quiet) session.tell({"study: " + (folder / "audit.toml").string()});
    return result;
  });
}

RunResult audit_file(const Session& session, const RunRequest& request, const std::string& path,
                     DataFileOptions reading,
                     const std::function<void(const std::string&)>& began) {
  return session.in_own_words([&] {
    reading.methods = {covariates_of(request.study)};
    const DataFile file = read_data_file(path, reading);
    session.tell(file.notes);
    std::filesystem::path name = std::filesystem::path(path).filename();
    if (name.extension() == ".gz") name = name.stem();
    AuditRequest own{.run = request,
                     .name = path == "-" ? "audit" : "audit-" + name.stem().string(),
                     .notes = file.notes};
    for (auto& [key, value] : own.run.study.overrides)
      value = with_named_columns(session.registry, key, value, {file.data.names, file.factors});
    return audit(session, own, file.data, began);
  });
}

}  // namespace hdsim
