#include "frontends/api/fit.h"

#include <algorithm>
#include <set>

#include <fmt/ranges.h>

#include "engine/registry/citation.h"
#include "engine/registry/covariates.h"
#include "engine/registry/memory_need.h"
#include "engine/registry/named_columns.h"
#include "engine/store/store.h"
#include "methods/core/duplicates.h"
#include "methods/core/family_names.h"
#include "methods/regression/prediction.h"
#include "reports/fit/finding.h"
#include "reports/fit/fit_report.h"
#include "reports/fit/hazard_ratios.h"
#include "reports/fit/loci.h"
#include "reports/fit/result_table.h"
#include "reports/study/wording.h"
#include "scenarios/files/data_file.h"
#include "scenarios/files/suspicions.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/system/machine.h"
#include "support/system/process.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

Value method_table(const FitRequest& request) {
  Value table = request.options;
  for (const char* key : {"name", "label"})
    require(table.find(key) == nullptr, "‹set› {}: choose the method with ‹method›", key);
  table.entry("name") = Value::of(request.method);
  return table;
}

void require_room(const Session& session, const MethodEntry& entry, const Value& table,
                  const DataShape& shape, bool packed) {
  const MemoryNeed need = memory_need(entry, table, shape, packed);
  const int threads = session.execution.threads > 0 ? session.execution.threads : worker_count();
  require_memory(need.on(1), packed ? "this fit, on all these SNPs (see ‹region›)," : "this fit");
  require_memory(need.on(threads), fmt::format("this fit on {} threads (see ‹threads›)", threads));
}

// The figures are only companions to the fit, so a path that cannot be followed costs just those.
void add_paths(const MethodEntry& entry, const Dataset& as_fitted, const Value& table,
               Fit& fitted) {
  constexpr Index kMostColumnsDrawn = 40;
  Options options(table, "method");
  try {
    fitted.path = lasso_path(as_fitted, kMostColumnsDrawn);
    if (entry.path_pairs) fitted.path_pairs = entry.path_pairs(as_fitted, options, fitted.result);
  } catch (const FitError&) {
    return;
  }
}

// A caution may advise another method. That clause goes if the method would refuse these data.
std::string suitable_caution(const Registry& registry, const MethodEntry& entry, Value table,
                             const DataShape& shape) {
  std::vector<std::string> clauses = split(entry.many_tests_caution, ';');
  for (const MethodEntry& other : registry.methods()) {
    table.entry("name") = Value::of(other.name);
    const auto advises = [&](const std::string& clause) {
      return clause.starts_with(other.name + " ");
    };
    if (std::ranges::any_of(clauses, advises) && !registry.fits_family(table, shape))
      std::erase_if(clauses, advises);
  }
  return fmt::format("{}", fmt::join(clauses, "; "));
}

// The events, strata, clusters and weights of the rows that were fitted. Empty if they have none.
std::string row_words(const Dataset& as_fitted, const RowRoles& roles) {
  std::vector<std::string> parts;
  if (as_fitted.family == Family::cox) {
    const double events = as_fitted.events.sum();
    parts.push_back(fmt::format("{} event{} (ties by {}'s rule)", events, events == 1 ? "" : "s",
                                as_fitted.ties == Ties::efron ? "Efron" : "Breslow"));
  }
  const auto count = [&](const Indices& labels, const char* one, const char* many) {
    const std::size_t distinct = std::set(labels.begin(), labels.end()).size();
    if (distinct > 0) parts.push_back(fmt::format("{} {}", distinct, distinct == 1 ? one : many));
  };
  count(as_fitted.strata, "stratum", "strata");
  count(as_fitted.clusters, "cluster", "clusters");
  if (as_fitted.weights.size() > 0)
    parts.emplace_back(as_fitted.weight_kind == WeightKind::precision ? "precision weights"
                                                                      : "sampling weights");
  if (roles.weight_use == WeightUse::frequency)
    parts.emplace_back("frequency weights taken as repeated rows");
  return listed(parts);
}

std::string analysis_words(const MethodEntry& entry, const FitRequest& request, const Dataset& data,
                           Index p, const std::string& rows, bool graph) {
  std::vector<std::string> options;
  for (const auto& [key, value] : flatten(request.options))
    options.push_back(key + " = " + value.plain());
  const std::string citation = citation_of(entry, request.options);
  return fmt::format(
      "The data had n = {} observations of p = {} {}{}. The method was {}{}, as hdsim implements "
      "it, "
      "with {} and the seed {}.",
      data.rows(), p,
      graph ? "variables"
            : fmt::format("predictors and a {} response", words_of(data.family).response),
      rows.empty() ? "" : ", with " + rows, entry.traits.title,
      citation.empty() ? "" : " (" + citation + ")",
      options.empty() ? "its default options" : listed(options), request.seed);
}

}  // namespace

std::string Fit::csv() const { return result_csv(result, traits); }

Indices Fit::leading() const { return leading_rows(result, traits); }

std::string Fit::table(Index most_rows) const {
  Document page{.blocks = {result_table(result, traits, most_rows)}};
  if (!finding.empty()) page.blocks.emplace(page.blocks.begin(), Paragraph{finding});
  return render_text(page, most_rows,
                     fits_terminal(std::get<Table>(page.blocks.back())) ? kTerminalWidth : 0);
}

std::string Fit::edges_csv() const { return edge_list_csv(result, traits); }

bool fits_graph(const Session& session, const FitRequest& request) {
  return session.in_own_words(
      [&] { return session.registry.method(request.method).families.empty() || request.graph; });
}

Fit fit(const Session& session, const FitRequest& request, const Dataset& data) {
  return session.in_own_words([&] {
    const MethodEntry& entry = session.registry.method(request.method);
    const Value table = method_table(request);
    const bool graph = fits_graph(session, request);
    require_room(session, entry, table,
                 {.n = data.rows(), .names = data.names, .has_response = !graph},
                 data.columns && data.column_count() > 0 && data.columns->stored(0) == nullptr);
    const DataShape shape{
        .n = data.rows(), .names = data.names, .family = data.family, .has_response = !graph};
    const Method method = session.registry.configure(
        table, {.shape = shape,
                .processes = request.allow_external ? std::make_shared<ProcessPool>() : nullptr});
    require(std::ssize(data.names) == data.column_count(), "there are {} names for {} columns",
            data.names.size(), data.column_count());
    Options options(table, "method");
    const Covariates covariates = read_covariates(entry, options, shape);
    // The method's result will repeat these notes.
    std::vector<Note> repeated;
    const Dataset as_fitted = with_covariates(data, covariates, repeated);
    const Index p = data.column_count() - std::ssize(covariates.rows.hidden());
    Fit fitted{
        .method = entry.name,
        .title = fmt::format("{}, n = {} and p = {}", entry.traits.title, as_fitted.rows(), p),
        .traits = session.registry.traits(table, method, shape)};
    for (const Index j : data.forced) {
      if (!contains(fitted.traits.forced, data.names.at(j)))
        fitted.traits.forced.push_back(data.names[j]);
    }
    execute(session.execution, [&] {
      RunContext context{.seed = Seed(request.seed).with(entry.name),
                         .attachment = &request.attachment};
      fitted.result = method.run(data, context);
      if (!request.attachment.oddity.empty()) return;
      flag_duplicate_columns(covariates.rows.any() ? as_fitted : data, fitted.result);
      if (request.with_path && !graph) add_paths(entry, as_fitted, table, fitted);
      if (method.predicts && !graph && fitted.result.has(Field::estimate)) {
        const LinearRule rule = rule_of(fitted.result, data, covariates.offset);
        fitted.model.assign(rule.slopes.begin(), rule.slopes.end());
        fitted.model.push_back(rule.intercept);
      }
    });
    if (data.family == Family::cox && !graph) add_hazard_ratios(fitted.traits, fitted.result);
    const std::string rows = graph ? "" : row_words(as_fitted, covariates.rows);
    fitted.analysis = analysis_words(entry, request, as_fitted, p, rows, graph);
    fitted.notes = fit_notes(fitted.result);
    if (!rows.empty())
      fitted.notes.insert(fitted.notes.begin(),
                          fmt::format("fitted {} rows, with {}", as_fitted.rows(), rows));
    fitted.finding = fit_finding(fitted.result, fitted.traits);
    // With fewer columns, an adjustment does not reach far into the tails.
    constexpr Index kManyTests = 20;
    if (!entry.many_tests_caution.empty() && count_tested(fitted.result) >= kManyTests) {
      fitted.notes.push_back(suitable_caution(session.registry, entry, table, shape) +
                             ". An audit shows how it does on your predictors" +
                             (request.audit_command.empty() ? "" : ": " + request.audit_command));
    }
    session.tell(fitted.notes);
    return fitted;
  });
}

void warn_of_data(const Session& session, const FitRequest& request, const Dataset& data,
                  const std::vector<std::string>& rows, bool family_given) {
  session.in_own_words([&] {
    const auto row = [&](Index i) { return "row " + rows.at(i); };
    DataOrigin origin{"x", row};
    if (data.y.size() > 0) origin = {"x", row, row, "y"};
    const Takes all{.weights = true, .clusters = true};
    data.y.size() > 0 ? validate(data, all) : validate_predictors(data, all);
    std::vector<std::string> notes;
    warn_of_suspicious_data(data, origin,
                            {.family = family_given ? std::optional(data.family) : std::nullopt,
                             .methods = {session.registry.column_options(method_table(request))}},
                            notes);
    session.tell(notes);
  });
}

Fit fit_file(const Session& session, const FitRequest& request, const std::string& path,
             DataFileOptions reading) {
  return session.in_own_words([&] {
    if (fits_graph(session, request)) reading.response_use = DataFileOptions::Response::ignored;
    reading.methods = {session.registry.column_options(method_table(request))};
    DataFile file = read_data_file(path, reading);
    // The fit runs on other threads, which do not reuse the memory that held the file's text.
    release_freed_memory();
    session.tell(file.notes);
    FitRequest own = request;
    own.options =
        with_named_columns(session.registry, request.options, {file.data.names, file.factors});
    Fit fitted = fit(session, own, file.data);
    add_loci(file.loci, fitted.result);
    fitted.notes.insert(fitted.notes.begin(), file.notes.begin(), file.notes.end());
    for (std::string& note : fitted.notes) note = session.words(note);
    return fitted;
  });
}

void require_report_folder(const Session& session, const std::filesystem::path& folder) {
  session.in_own_words([&] {
    require(!Store::exists(folder), "{} holds a study's results; choose another folder with ‹out›",
            folder.string());
  });
}

void write_report(const Session& session, const Fit& fitted, const std::filesystem::path& folder,
                  const std::string& command) {
  require_report_folder(session, folder);
  std::vector<std::string> warnings;
  execute(session.execution, [&] {
    warnings = write_fit_report({fitted.traits.title.empty() ? fitted.method : fitted.traits.title,
                                 0, fitted.result, fitted.traits},
                                {fitted.title, fitted.notes, command, fitted.finding,
                                 fitted.analysis, fitted.path, fitted.path_pairs},
                                folder);
  });
  session.warn(warnings);
  session.tell({"report: " + (folder / "report.html").string()});
}

}  // namespace hdsim
