// What R calls. Each call takes a list of arguments that R has checked.

#include <array>
#include <map>

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <cpp11/declarations.hpp>
#include <fmt/format.h>

#include "bridge.h"
#include "engine/registry/named_columns.h"
#include "methods/core/family_names.h"
#include "methods/kernels/instruction_set.h"
#include "scenarios/files/file_options.h"
#include "scenarios/study/extends.h"
#include "support/base/require.h"
#include "tables.h"

namespace hdsim {
namespace {

/// The list of a call's arguments. One that is absent is empty, false or unset.
class Arguments {
 public:
  Arguments(SEXP list, Bridge& bridge) : list_(list), bridge_(&bridge) {}

  [[nodiscard]] Bridge& bridge() const { return *bridge_; }
  /// What is to be done once a study has been planned.
  [[nodiscard]] std::function<void(const std::string&)> began() const {
    return [bridge = bridge_](const std::string& /*name*/) { bridge->start_workers(); };
  }

  [[nodiscard]] SEXP operator[](const char* name) const { return element(list_, name); }
  [[nodiscard]] std::string text(const char* name) const { return text_from_r((*this)[name]); }
  [[nodiscard]] std::vector<std::string> texts(const char* name) const {
    return texts_from_r((*this)[name]);
  }
  [[nodiscard]] bool flag(const char* name) const {
    return (*this)[name] != R_NilValue && cpp11::as_cpp<bool>((*this)[name]);
  }
  [[nodiscard]] std::optional<Index> count(const char* name) const {
    if ((*this)[name] == R_NilValue) return std::nullopt;
    return static_cast<Index>(cpp11::as_cpp<double>((*this)[name]));
  }
  [[nodiscard]] Value table(const char* name, const char* path) const {
    return Rf_xlength((*this)[name]) == 0 ? Value() : value_from_r((*this)[name], path);
  }
  [[nodiscard]] Overrides overrides(const char* path) const {
    const Value given = table("set", path);
    Overrides found;
    for (std::size_t k = 0; k < given.keys.size(); ++k)
      found.emplace_back(given.keys[k], given.items[k]);
    return found;
  }

 private:
  SEXP list_;
  Bridge* bridge_;
};

RunRequest run_request_of(const Arguments& given) {
  RunRequest request{.study = {.folder = given.text("folder"),
                               .bases = given.texts("bases"),
                               .overrides = given.overrides("set"),
                               .replicates = given.count("replicates"),
                               .seed = given.count("seed"),
                               .data = given.text("data_file"),
                               .allow_external = given.flag("allow_external")},
                     .out = given.text("out"),
                     .settings = given.texts("settings"),
                     .methods = given.texts("methods"),
                     .refit = given.texts("refit"),
                     .retry_failed = given.flag("retry_failed"),
                     .shard = given.text("shard"),
                     .target_mcse = given.text("target_mcse"),
                     .dry_run = given.flag("dry_run"),
                     .quiet = given.flag("quiet"),
                     .command = given.text("command")};
  if (given["study"] != R_NilValue) request.study.document = given.table("study", "study");
  return request;
}

Variables variables_of(const Arguments& given) {
  const Arguments data(given["data"], given.bridge());
  Variables variables{.columns = data.texts("predictors"), .numbered = true};
  const std::vector<std::string> owners = data.texts("variable");
  for (std::size_t j = 0; j < owners.size(); ++j) {
    if (owners[j] != variables.columns[j])
      variables.factors[owners[j]].push_back(variables.columns[j]);
  }
  return variables;
}

// R names each note about its data by the note's kind.
std::vector<std::string> told_notes(const Session& session, const Arguments& given) {
  const std::vector<std::string> kinds = texts_from_r(Rf_getAttrib(given["notes"], R_NamesSymbol));
  std::vector<std::string> lines;
  for (const std::string& text : given.texts("notes")) {
    const std::string& kind = kinds.at(lines.size());
    lines.push_back((kind == "warning"    ? Note::warning(text)
                     : kind == "omission" ? Note::omission(text)
                                          : Note::remark(text))
                        .line());
  }
  session.tell(lines);
  return lines;
}

cpp11::sexp call_fit(const Session& session, const Arguments& given) {
  const Dataset data = dataset_from_r(given["data"]);
  const FitRequest request{
      .method = given.text("method"),
      .options =
          with_named_columns(session.registry, given.table("options", "..."), variables_of(given)),
      .seed = given.count("seed").value_or(1),
      .graph = data.y.size() == 0,
      .allow_external = given.flag("allow_external"),
      .audit_command = "hd_audit(x, y)",
      .with_path = !given.text("out").empty(),
      .attachment = attachment_from_r(given["data"])};
  if (request.with_path) require_report_folder(session, given.text("out"));
  const MethodEntry& entry = session.registry.method(request.method);
  require(!request.graph || entry.graphs, "`y` is missing");
  require(request.graph || !entry.families.empty(),
          "`y` must be left out for {}, which fits a graph", entry.name);
  std::vector<std::string> notes = told_notes(session, given);
  // What is said of the data belongs in the fit's notes and report too, as it does for a file.
  Session noting = session;
  noting.listener = [&](const std::string& note) {
    notes.push_back(note);
    session.tell({note});
  };
  if (request.attachment.oddity.empty())
    warn_of_data(noting, request, data, given.texts("rows"), given.flag("family_given"));
  Fit fitted = fit(session, request, data);
  fitted.notes.insert(fitted.notes.begin(), notes.begin(), notes.end());
  if (request.with_path) write_report(session, fitted, given.text("out"), given.text("command"));
  return fit_to_r(fitted);
}

// The keys that say how to read the file are taken out of the options, and the rest are the
// method's.
cpp11::sexp call_fit_file(const Session& session, const Arguments& given) {
  Options all(given.table("options", "..."), "");
  DataFileOptions reading{.family = family_named(given.text("family"))};
  read_file_options(all, {}, reading);
  FitRequest request{.method = given.text("method"),
                     .options = all.value(),
                     .seed = given.count("seed").value_or(1),
                     .allow_external = given.flag("allow_external"),
                     .with_path = !given.text("out").empty()};
  for (const std::string& key : all.asked()) request.options.erase(key);
  if (request.with_path) require_report_folder(session, given.text("out"));
  const Fit fitted = fit_file(session, request, given.text("file"), reading);
  if (request.with_path) write_report(session, fitted, given.text("out"), given.text("command"));
  return fit_to_r(fitted);
}

cpp11::sexp call_reproduce(const Session& session, const Arguments& given) {
  std::vector<RunResult> results;
  reproduce(session, given.texts("names"), run_request_of(given),
            {.ended = [&](const RunResult& result) { results.push_back(result); }});
  if (session.execution.token.cancelled()) throw Cancelled();
  NamedValues list;
  for (const RunResult& result : results) list.emplace_back(result.name, run_to_r(result));
  return named_list(list);
}

cpp11::sexp call_audit(const Session& session, const Arguments& given) {
  const Variables variables = variables_of(given);
  AuditRequest request{.run = run_request_of(given),
                       .tables = given.table("tables", "methods").items,
                       .notes = told_notes(session, given)};
  for (auto& [key, value] : request.run.study.overrides)
    value = with_named_columns(session.registry, key, value, variables);
  for (Value& table : request.tables)
    table = with_named_columns(session.registry, table, variables);
  return run_to_r(audit(session, request, dataset_from_r(given["data"]), given.began()));
}

cpp11::sexp call_generate(const Session& session, const Arguments& given) {
  return named_list(
      sample_to_r(generate(session, run_request_of(given).study, given.count("cell").value_or(1),
                           given.count("replicate").value_or(1))));
}

cpp11::sexp call_solve(const Session& session, const Arguments& given) {
  const cpp11::doubles between(given["between"]);
  const SolveRequest request{run_request_of(given),
                             given.text("key"),
                             between[0],
                             between[1],
                             given.text("measure"),
                             given.text("term"),
                             cpp11::as_cpp<double>(given["target"])};
  return solutions_to_r(solve(session, request, given.began()));
}

cpp11::sexp call_merge(const Session& session, const Arguments& given) {
  RunResult merged = merge(session, given.texts("folders"), given.text("out")).run;
  merged.summary = summarise(session, merged.folder);
  return run_to_r(merged);
}

cpp11::sexp call_fill_orders(const Session& session, const Arguments& given) {
  return bytes_to_r(fill_orders(session, given.text("study"), given.texts("orders"),
                                given.flag("allow_external"), given.began()));
}

cpp11::sexp call_serve(const Session& /*session*/, const Arguments& given) {
  serve(cpp11::as_cpp<int>(given["socket"]), [&](const std::string& request) {
    return bytes_from_r(given.bridge().call("answer", {{"bytes", bytes_to_r(request)}}));
  });
  return R_NilValue;
}

cpp11::sexp call_read_study(const Session& /*session*/, const Arguments& given) {
  const std::string source = given.text("source");
  std::error_code absent;
  const StudyFile file = source.ends_with(".toml") || std::filesystem::exists(source, absent)
                             ? load_study(source)
                             : StudyFile{bundled_document(source)};
  return named_list({{"study", value_to_r(file.document)},
                     {"folder", texts_to_r({file.folder.string()})},
                     {"bases", texts_to_r(file.bases)}});
}

cpp11::sexp call_studies(const Session& /*session*/, const Arguments& /*given*/) {
  NamedValues titles;
  for (const StudyDescription& study : describe_studies())
    titles.emplace_back(study.name, texts_to_r({study.title}));
  return named_list(titles);
}

cpp11::sexp call_hash(const Session& /*session*/, const Arguments& given) {
  SEXP bytes = given["bytes"];
  const std::string_view text(reinterpret_cast<const char*>(RAW(bytes)), Rf_xlength(bytes));
  return texts_to_r({fmt::format("{:016x}", Seed().with(text).value())});
}

using Call = cpp11::sexp (*)(const Session&, const Arguments&);

const std::map<std::string, Call>& calls() {
  using Given = const Arguments&;
  static const std::map<std::string, Call> known{
      {"fit",
       [](const Session& session, Given given) {
         return (given["file"] == R_NilValue ? call_fit : call_fit_file)(session, given);
       }},
      {"reproduce", call_reproduce},
      {"audit", call_audit},
      {"generate", call_generate},
      {"read_study", call_read_study},
      {"studies", call_studies},
      {"hash", call_hash},
      {"solve", call_solve},
      {"merge", call_merge},
      {"fill_orders", call_fill_orders},
      {"serve", call_serve},
      {"run",
       [](const Session& session, Given given) {
         return run_to_r(run(session, run_request_of(given), given.began()));
       }},
      {"replay",
       [](const Session& session, Given given) {
         return fit_to_r(replay(session, given.text("folder"), given.count("cell").value_or(1),
                                given.count("replicate").value_or(1), given.text("method"),
                                given.flag("allow_external")));
       }},
      {"summarise",
       [](const Session& session, Given given) {
         return summary_to_r(summarise(session, given.text("folder")));
       }},
      {"report",
       [](const Session& session, Given given) {
         return texts_to_r({report(session, given.text("folder"), given.overrides("..."))});
       }},
      {"replicates",
       [](const Session& session, Given given) {
         return replicates_to_r(session, given.text("folder"), given.texts("terms"));
       }},
      {"study_text",
       [](const Session&, Given given) {
         return texts_to_r({given.table("study", "study").readable_document()});
       }},
      {"methods", [](const Session& session, Given) { return methods_to_r(session.registry); }},
      {"instruction_set",
       [](const Session&, Given) { return texts_to_r({std::string(instruction_set())}); }}};
  return known;
}

SEXP call_from_r(SEXP name, SEXP arguments, SEXP hooks) {
  BEGIN_CPP11
  Bridge bridge(hooks);
  return bridge.complete(
      [&] { return calls().at(text_from_r(name))(bridge.session, Arguments(arguments, bridge)); });
  END_CPP11
}

}  // namespace
}  // namespace hdsim

extern "C" attribute_visible void R_init_hdsim(DllInfo* library) {
  static const std::array<R_CallMethodDef, 2> routines{
      {{"call", reinterpret_cast<DL_FUNC>(reinterpret_cast<void (*)()>(hdsim::call_from_r)), 3},
       {nullptr, nullptr, 0}}};
  R_registerRoutines(library, nullptr, routines.data(), nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}
