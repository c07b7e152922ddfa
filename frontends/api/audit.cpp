#include "frontends/api/audit.h"

#include <algorithm>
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
#include "support/system/output_file.h"
#include "support/system/temporary_folder.h"

namespace hdsim {
namespace {

// The overrides `offset` and `forced` shape the simulated data too, and not only the methods.
Value covariates_of(const StudyRequest& study) {
  Value table;
  for (const auto& [key, value] : study.overrides) {
    // With a method's label before it, the key is for that method alone.
    const std::string bare = key.starts_with("method.") ? key.substr(7) : key;
    if (bare == "offset" || bare == "forced") table.entry(bare) = value;
  }
  return table;
}

Value audited_methods(const Session& session, const AuditRequest& request, const Dataset& data) {
  Value methods =
      Value::list_of(request.run.methods.empty() && request.tables.empty() ? methods_to_audit(data)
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

// A study names its offset and its forced columns, so those that the data carry become overrides.
void name_covariates(Dataset& data, StudyRequest& study) {
  Options given(covariates_of(study), "");
  Indices offset = given.columns("offset", data.names);
  const Indices forced =
      joined(given.columns("forced", data.names), std::exchange(data.forced, {}));
  if (data.offset.size() > 0) {
    offset.push_back(data.column_count());
    data = with_offset_as_column(data);
  }
  for (const auto& [key, columns] : {std::pair{"offset", offset}, {"forced", forced}}) {
    std::erase_if(study.overrides, [key = std::string(key)](const auto& entry) {
      return entry.first == key || entry.first == "method." + key;
    });
    if (!columns.empty()) study.overrides.emplace_back(key, design_columns(columns, data));
  }
}

}  // namespace

RunResult audit(const Session& session, const AuditRequest& request, const Dataset& data,
                const std::function<void(const std::string&)>& began) {
  return session.in_own_words([&] {
    validate(data);
    if (data.offset.size() > 0 || !data.forced.empty()) {
      Dataset named = data.view();
      AuditRequest own = request;
      name_covariates(named, own.run.study);
      return audit(session, own, named, began);
    }
    Options covariates(covariates_of(request.run.study), "");
    const Covariates roles{covariates.columns("offset", data.names),
                           covariates.columns("forced", data.names)};
    const Dataset as_fitted = with_covariates(data, roles);
    // The study is tried elsewhere first, so that bad options and dry runs leave nothing behind.
    const TemporaryFolder trial;
    const AuditSubject subject{&data, &as_fitted, roles.offset, roles.forced,
                               write_design(standardised_design(data, roles.offset), trial.path())};
    RunRequest own = request.run;
    own.methods.clear();
    std::erase_if(own.study.overrides, [](const auto& entry) { return entry.first == "offset"; });
    for (auto& [key, value] : own.study.overrides) {
      if (key == "forced") value = design_columns(subject.forced, data);
    }
    Value& study = own.study.document.emplace();
    execute(session.execution, [&] { study = audit_study(subject); });
    study.entry("name") = Value::of(request.name);
    for (const Note& note : notes_from_lines(request.notes)) {
      if (note.kind != Note::Kind::omission) continue;
      study.entry("source")
          .entry("inferred")
          .items.push_back(
              Value::of("What was kept of your data is like the rest; hdsim " + note.line() + "."));
    }
    study.entry("method") = audited_methods(session, request, data);
    for (const Value& table : request.tables) study.entry("method").items.push_back(table);
    study.entry("folder") = Value::of(trial.path().string());
    Session silent = session;
    silent.listener = {};
    const std::filesystem::path folder = output_folder(own, plan_study(silent, own.study));
    if (own.dry_run) return run(silent, own, began);
    write_file(folder / subject.design_file, [&](std::ostream& out) {
      out << std::ifstream(trial.path() / subject.design_file, std::ios::binary).rdbuf();
    });
    study.entry("folder") = Value::of(std::filesystem::absolute(folder).string());
    // The user has heard what was read from their own file, and need not hear it of the copy.
    silent.listener = [&](const std::string& note) {
      if (note.find(subject.design_file) == std::string::npos) session.tell({note});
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
