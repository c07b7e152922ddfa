#include "engine/entries/own_method.h"

#include <map>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "engine/entries/shared_options.h"
#include "methods/core/family_names.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/stopwatch.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

std::string hidden_setting_words(std::string_view key) {
  return fmt::format("the option {0} is sent as the setting {0}; choose another name", key);
}

void name_columns(std::string_view key, const Indices& columns, MethodRequest& request) {
  if (columns.empty()) return;
  require(request.parameters->find(key) == nullptr, "parameters: {}", hidden_setting_words(key));
  Value& names = request.settings.entry(key) = Value::list_of({});
  for (const Index j : columns) names.items.push_back(Value::of(request.data->names.at(j)));
}

// Labels that the code was not asked to use would pass for predictors. Those at the end are left
// out, and any others become zeros, so that every column keeps its number.
Dataset without_unused_labels(Dataset data, const RowRoles& roles) {
  std::map<Index, Vector> unused;
  for (const Index j : roles.labels) {
    if (!contains(roles.strata, j) && !contains(roles.cluster, j)) unused[j] = {};
  }
  if (unused.empty()) return data;
  Index count = data.column_count();
  while (unused.contains(count - 1)) --count;
  data.columns =
      chosen_columns(with_replaced(data.predictors(), std::move(unused)), first_indices(count));
  data.names.resize(count);
  return data;
}

void tell_roles(const Covariates& covariates, MethodRequest& request) {
  const RowRoles& rows = covariates.rows;
  name_columns("offset", covariates.offset, request);
  name_columns("forced", covariates.forced, request);
  for (const auto& [key, columns] : rows.named()) name_columns(key, columns, request);
  const auto tell = [&](const char* key, std::string_view word) {
    if (request.parameters->find(key) == nullptr)
      request.settings.entry(key) = Value::of(std::string(word));
  };
  if (!rows.weights.empty()) tell("weight_kind", weight_use_name(rows.weight_use));
  if (rows.ties) tell("ties", ties_name(*rows.ties));
}

Result run_own_method(const OwnMethodOptions& chosen, const Value& settings, Index test_n,
                      const MethodTransport& transport, const Dataset& data, RunContext& context) {
  const Stopwatch watch;
  Covariates covariates = chosen.covariates;
  std::vector<Note> notes;
  const Dataset wider = with_parts_as_columns(data, covariates);
  const Dataset shown =
      without_unused_labels(with_counted_rows(wider, covariates.rows, notes), covariates.rows);
  Indices labels = covariates.rows.hidden();
  std::erase_if(labels, [&](Index j) { return j >= shown.column_count(); });
  MethodRequest request{.data = &shown,
                        .seed = context.seed,
                        .parameters = &chosen.parameters,
                        .settings = settings,
                        .rules = {.graph = data.y.size() == 0,
                                  .offset = covariates.offset,
                                  .forced = covariates.forced,
                                  .adjustment = chosen.adjustment,
                                  .test_n = test_n,
                                  .row_columns = labels},
                        .hypotheses = &chosen.hypotheses,
                        .attachment = context.attachment};
  for (const Hypothesis& hypothesis : chosen.hypotheses)
    request.rules.hypotheses.push_back(hypothesis.label);
  if (test_n > 0) {
    const Dataset test = context.draw_test_rows(test_n);
    request.test = without_unused_labels(test.view(), covariates.rows).dense();
    request.test.y.setConstant(kMissing);
    request.test.events.setConstant(kMissing);
  }
  tell_roles(covariates, request);
  double working = 0;
  try {
    Result result = transport(request, working);
    context.overhead_seconds = watch.seconds() - working;
    for (const Note& note : notes) result.note(note);
    return result;
  } catch (const FitError&) {
    context.overhead_seconds = watch.seconds() - working;
    throw;
  }
}

// A parameter called "hypothesis" is the code's own affair, unless it reads as hypotheses do.
std::vector<Hypothesis> hypotheses_among(const Value& parameters, const MethodContext& context) {
  std::vector<Hypothesis> hypotheses;
  try {
    Options table(parameters, "parameters");
    OptionBinder(table, context).hypotheses("hypothesis", hypotheses, {});
  } catch (const InputError&) {
    hypotheses.clear();
  }
  return hypotheses;
}

}  // namespace

void declare_own_method(OptionBinder& binder, OwnMethodOptions& chosen) {
  binder.custom("families", OptionType::other, listed(family_names(), "or") + ", or a list",
                {"the responses that it can fit", "all but cox"},
                [](Options& options, const MethodContext& context) {
                  const std::string_view family = family_name(context.shape.family);
                  if (!contains(options.texts("families"), family))
                    options.fail("families", fmt::format("the data's family is {}", family));
                });
  binder.check([](Options& options, const MethodContext& context) {
    if (context.shape.family == Family::cox && options.find("families") == nullptr)
      options.fail("families",
                   "the data are survival times. If your method reads their status as well as y, "
                   "say so with families = \"cox\"");
  });
  SelectionPromise& promise = chosen.promise;
  const auto declare_promise = [&](const char* key, const char* measure, Range range,
                                   const char* meaning) {
    binder.custom(key, OptionType::number, range.words(), {meaning},
                  [&, key, measure, range](Options& options, const MethodContext&) {
                    if (!promise.measure.empty())
                      options.fail(key, "give only one of fdr, fwer and expected_false");
                    promise = {measure, *options.number(key, range)};
                  });
  };
  declare_promise("fdr", "fdr", Range::open(0, 1),
                  "the false discovery rate that its selection, or its sets, promise");
  declare_promise("fwer", "fwer", Range::open(0, 1), "or the family-wise error rate");
  declare_promise("expected_false", "false_selections", Range::positive(),
                  "or the expected number of false selections");
  declare_confidence(binder, chosen.confidence);
  declare_adjustment(binder, chosen.adjustment,
                     {"of its p_adjusted, which hdsim computes if it gives none"});
  binder.hypotheses("hypothesis", chosen.hypotheses, {"for it to test"});
  declare_covariates(binder, chosen.covariates);
  declare_row_roles(binder, chosen.covariates.rows);
}

Method own_method(OwnMethodOptions chosen, Options& options, const MethodContext& context,
                  MethodTransport transport) {
  for (const char* key : kRowRoleKeys) {
    if (options.find(key) != nullptr && chosen.parameters.find(key) != nullptr)
      options.fail("parameters", hidden_setting_words(key));
  }
  for (const auto& [key, columns] :
       {std::pair{"offset", &chosen.covariates.offset}, {"forced", &chosen.covariates.forced}}) {
    if (!columns->empty() && chosen.parameters.find(key) != nullptr)
      options.fail("parameters", hidden_setting_words(key));
  }
  require_testable(chosen.hypotheses, {.rows = chosen.covariates.rows}, options);
  Value settings;
  if (const Value* level = options.find("confidence");
      level != nullptr && chosen.parameters.find("confidence") == nullptr)
    settings.entry("confidence") = *level;
  if (chosen.hypotheses.empty()) {
    chosen.hypotheses = hypotheses_among(chosen.parameters, context);
  } else if (chosen.parameters.find("hypothesis") != nullptr) {
    options.fail("parameters", hidden_setting_words("hypothesis"));
  } else {
    settings.entry("hypothesis") = options.required("hypothesis");
  }
  const Index test_n = chosen.predicts ? context.shape.test_n : 0;
  return {.run =
              [chosen, settings, test_n, transport = std::move(transport)](const Dataset& data,
                                                                           RunContext& own) {
                return run_own_method(chosen, settings, test_n, transport, data, own);
              },
          .hypotheses = chosen.hypotheses,
          .promise = chosen.promise,
          .predicts = true,
          .sees_test_rows = test_n > 0};
}

MethodEntry own_method_entry(std::string name, std::string title, std::string summary,
                             int revision) {
  std::vector<Family> families = every_family();
  families.push_back(Family::cox);
  return {.name = std::move(name),
          .title = std::move(title),
          .summary = std::move(summary),
          .families = families,
          .graphs = true,
          .revision = revision,
          .traits = {.runs_command = true},
          .reads_covariates_itself = true,
          .takes = {.weights = true, .clusters = true, .columns = true}};
}

}  // namespace hdsim
