#include "engine/entries/own_method.h"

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

Result run_own_method(const OwnMethodOptions& chosen, const Value& settings, Index test_n,
                      const MethodTransport& transport, const Dataset& data, RunContext& context) {
  const Stopwatch watch;
  MethodRequest request{.data = &data,
                        .seed = context.seed,
                        .parameters = &chosen.parameters,
                        .settings = settings,
                        .rules = {.graph = data.y.size() == 0,
                                  .offset = chosen.covariates.offset,
                                  .forced = joined(data.forced, chosen.covariates.forced),
                                  .adjustment = chosen.adjustment,
                                  .test_n = test_n},
                        .hypotheses = &chosen.hypotheses,
                        .attachment = context.attachment};
  for (const Hypothesis& hypothesis : chosen.hypotheses)
    request.rules.hypotheses.push_back(hypothesis.label);
  if (test_n > 0) {
    request.test = context.draw_test_rows(test_n);
    request.test.y.setConstant(kMissing);
  }
  std::optional<Dataset> wider;
  if (data.offset.size() > 0) {
    request.data = &wider.emplace(with_offset_as_column(data));
    request.rules.offset.push_back(data.column_count());
  }
  name_columns("offset", request.rules.offset, request);
  name_columns("forced", request.rules.forced, request);
  double working = 0;
  try {
    Result result = transport(request, working);
    context.overhead_seconds = watch.seconds() - working;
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
                {"the responses that it can fit", "all"},
                [](Options& options, const MethodContext& context) {
                  const std::string_view family = family_name(context.shape.family);
                  if (!contains(options.texts("families"), family))
                    options.fail("families", fmt::format("the data's family is {}", family));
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
  binder.choice<Adjustment>("adjustment", chosen.adjustment,
                            {{"holm", Adjustment::holm},
                             {"bonferroni", Adjustment::bonferroni},
                             {"bh", Adjustment::benjamini_hochberg}},
                            {"of its p_adjusted, which hdsim computes if it gives none"});
  binder.hypotheses("hypothesis", chosen.hypotheses, {"for it to test"});
  declare_covariates(binder, chosen.covariates);
}

Method own_method(OwnMethodOptions chosen, Options& options, const MethodContext& context,
                  MethodTransport transport) {
  for (const auto& [key, columns] :
       {std::pair{"offset", &chosen.covariates.offset}, {"forced", &chosen.covariates.forced}}) {
    if (!columns->empty() && chosen.parameters.find(key) != nullptr)
      options.fail("parameters", hidden_setting_words(key));
  }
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
  return {.name = std::move(name),
          .title = std::move(title),
          .summary = std::move(summary),
          .families = every_family(),
          .graphs = true,
          .revision = revision,
          .traits = {.runs_command = true},
          .reads_covariates_itself = true,
          .takes = {.columns = true}};
}

}  // namespace hdsim
