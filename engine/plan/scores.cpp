#include "engine/plan/scores.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "methods/families/family.h"
#include "methods/regression/prediction.h"
#include "support/base/errors.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// A method's own predictions are of the response's mean, or for survival times any score of risk.
Vector predictor_of_means(const std::vector<double>& means, Family kind) {
  if (kind == Family::cox) return Eigen::Map<const Vector>(means.data(), std::ssize(means));
  const ResponseFamily& family = family_of(kind);
  Vector predictor(std::ssize(means));
  for (Index i = 0; i < predictor.size(); ++i) {
    if (!(family.variance(means[i]) >= 0))
      throw FitError(fmt::format("the prediction {} is no mean of a {} response", means[i],
                                 family_name(kind)));
    predictor[i] = family.link(means[i]);
  }
  return predictor;
}

Scores score_predictions(const ScoreRequest& request) {
  const Sample& sample = *request.sample;
  const Result& result = *request.result;
  if (sample.attachment.holds_response) return {};
  const auto own = std::ranges::find(result.extras(), Extra::Of::test_row, &Extra::of);
  if (own == result.extras().end() && !result.has(Field::estimate)) return {};
  const Vector predictor = own != result.extras().end()
                               ? predictor_of_means(own->values, sample.test.family)
                               : rule_of(result, sample.data, request.offset).apply(sample.test);
  if (sample.test.family != Family::cox)
    return {.values = {prediction_loss(sample.test, predictor)}};
  if (predictor.hasNaN()) throw FitError("a prediction is missing");
  return {.values = {concordance(sample.test, predictor)}};
}

}  // namespace

void plan_scores(const Value& document, const Registry& registry, const MethodContext& context,
                 PlannedCell& planned, CellOutline& outline) {
  planned.test_n = context.shape.test_n;
  const auto add = [&](const std::string& name, Scorer scorer, const std::string& definition) {
    Seed hash = Seed().with(name).with(definition).with(planned.test_n);
    for (const std::filesystem::path& file : scorer.watched_files)
      hash = hash.with(hash_of_file(file));
    outline.scores.push_back({name, fmt::format("{:016x}", hash.value())});
    planned.scorers.push_back(std::move(scorer));
  };
  if (planned.test_n > 0)
    add(context.shape.family == Family::cox ? kConcordance : kPredictionError, {score_predictions},
        "");
  if (document.find("measure") == nullptr) return;
  for (Options& table : Options(document, "").tables("measure")) {
    const std::string name = table.required("name").text;
    if (!is_free_name(name)) table.fail("name", "hdsim uses this name itself; choose another");
    Value definition = table.value();
    for (const char* key : {"better", "nominal", "timeout"}) definition.erase(key);
    add(name, registry.configure_measure(table, context), definition.inline_toml());
  }
}

std::vector<std::string> describe_unused_attachments(const Plan& plan) {
  if (!plan.outline.settings.measures.empty()) return {};
  std::map<std::string, bool> used;
  for (const PlannedCell& cell : plan.cells) {
    for (const std::string& name : plan.scenarios[cell.scenario].details().attached)
      used[name] |= std::ranges::any_of(
          cell.methods, [&](const Method& method) { return contains(method.arguments, name); });
  }
  std::vector<std::string> warnings;
  for (const auto& [name, is_used] : used) {
    if (is_used) continue;
    warnings.push_back(fmt::format(
        "the generator also returns '{}', which is ignored: no function among the methods has an "
        "argument of that name, and there is no measure of your own{}",
        shortened(name, 60),
        name == "offset"
            ? ". For hdsim's methods, make it a column, and name that in the data's key offset"
            : ""));
  }
  return warnings;
}

}  // namespace hdsim
