#include "engine/entries/shared_options.h"

#include <fmt/format.h>

#include "support/base/ordering.h"

namespace hdsim {

std::vector<Family> with_survival() {
  return {Family::gaussian, Family::binomial, Family::poisson, Family::cox};
}

void declare_lambda(OptionBinder& binder, Lambda& lambda, const OptionHelp& help, bool allow_path) {
  const std::string allowed = allow_path ? "a number, min, 1se or path" : "a number, min or 1se";
  const std::string_view rule = lambda.rule == LambdaRule::path      ? "path"
                                : lambda.rule == LambdaRule::minimum ? "min"
                                                                     : "1se";
  binder.custom("lambda", OptionType::other, allowed,
                {help.meaning, help.fallback.empty() ? rule : help.fallback},
                [&](Options& options, const MethodContext&) {
                  const Value& value = *options.find("lambda");
                  if (value.is_numeric()) {
                    lambda.rule = LambdaRule::fixed;
                    lambda.value = *options.number("lambda", Range::positive());
                  } else if (value.text == "min" || value.text == "1se") {
                    lambda.rule = value.text == "min" ? LambdaRule::minimum : LambdaRule::one_se;
                  } else if (allow_path && value.text == "path") {
                    lambda.rule = LambdaRule::path;
                  } else {
                    options.fail("lambda", "it must be " + allowed);
                  }
                });
  binder.integer("folds", lambda.folds, 3, 1000, {"of cross-validation"});
}

void declare_concavity(OptionBinder& binder, Penalty& penalty, const OptionHelp& help) {
  binder.number("concavity", penalty.concavity,
                Range::open(penalty.kind == PenaltyKind::scad ? 2 : 1, kInfinity), help);
}

void declare_norm(OptionBinder& binder, PathNorm& norm, const OptionHelp& help) {
  const std::string_view usual = norm == kT11 ? "t11" : "t22";
  binder.custom("norm", OptionType::other, "t11, t22, tinf, or a table { s, t }",
                {help.meaning, help.fallback.empty() ? usual : help.fallback},
                [&](Options& options, const MethodContext&) {
                  if (!options.find("norm")->is(Value::Kind::table)) {
                    norm = *options.choice<PathNorm>(
                        "norm", {{"t11", kT11}, {"t22", kT22}, {"tinf", kTInfinity}});
                    return;
                  }
                  Options pair = *options.table("norm");
                  const Range range{.low = 0, .with_high = true};
                  norm = {.s = pair.number("s", range).value_or(1),
                          .t = pair.number("t", range).value_or(1)};
                  pair.finish();
                });
}

void declare_keep(OptionBinder& binder, std::optional<Index>& keep, const OptionHelp& help) {
  binder.custom("keep", OptionType::other, "a count, or n-1", help,
                [&](Options& options, const MethodContext& context) {
                  keep = options.find("keep")->text == "n-1"
                             ? context.shape.n - 1
                             : options.integer("keep", 1, kMostColumns);
                });
}

void require_rows_to_split(OptionBinder& binder) {
  binder.check([](Options& options, const MethodContext& context) {
    if (context.shape.n < 8)
      options.fail("name",
                   fmt::format("splitting needs at least 8 rows, but n = {}", context.shape.n));
  });
}

void declare_selector(OptionBinder& binder, SelectorOptions& selector,
                      std::string_view usual_size) {
  using Choice = std::pair<SelectorKind, PenaltyKind>;
  Choice chosen{selector.kind, selector.penalty.kind};
  binder.choice<Choice>("selector", chosen,
                        {{"lasso", {SelectorKind::penalised, PenaltyKind::lasso}},
                         {"elastic-net", {SelectorKind::penalised, PenaltyKind::elastic_net}},
                         {"scad", {SelectorKind::penalised, PenaltyKind::scad}},
                         {"mcp", {SelectorKind::penalised, PenaltyKind::mcp}},
                         {"bayesian-lasso", {SelectorKind::bayesian_lasso, PenaltyKind::lasso}},
                         {"sis", {SelectorKind::sis, PenaltyKind::lasso}},
                         {"loco", {SelectorKind::loco, PenaltyKind::lasso}},
                         {"boosting", {SelectorKind::boosting, PenaltyKind::lasso}}},
                        {"chooses columns on one part of the rows"});
  std::tie(selector.kind, selector.penalty.kind) = chosen;
  require_rows_to_split(binder);
  declare_lambda(binder, selector.lambda,
                 {"the penalty; path takes the largest model within max_selected"}, true);
  binder.integer("max_selected", selector.max_selected, 0, kMostColumns,
                 {"keeps the largest standardised coefficients", usual_size});
  binder.boolean("retune", selector.retune,
                 {"cross-validate in every resample, not once on all rows"});
  binder.number("mixing", selector.penalty.mixing, kMixing, {"for the elastic net"});
  declare_concavity(binder, selector.penalty, {"for scad or mcp", "3.7 or 3"});
  binder.number("credible_level", selector.credible_level, Range::open(0, 1),
                {"for bayesian-lasso"});
  binder.integer("draws", selector.draws, 20, kMostResamples,
                 {"for bayesian-lasso, after a quarter as many of burn-in"});
  binder.integer("boosting_steps", selector.boosting_steps, 1, kMostResamples,
                 {"for boosting, which also stops at max_selected"});
}

void declare_terms(OptionBinder& binder, InferenceOptions& inference, Adjustments adjustments) {
  binder.columns("terms", inference.terms, {"the columns to report on", "all"});
  if (adjustments != Adjustments::own)
    declare_adjustment(binder, inference.adjustment, {"of p-values, for the number of terms"},
                       adjustments);
}

void declare_adjustment(OptionBinder& binder, Adjustment& adjustment, const OptionHelp& help,
                        Adjustments adjustments) {
  std::vector<std::pair<std::string_view, Adjustment>> choices{
      {"holm", Adjustment::holm},
      {"bonferroni", Adjustment::bonferroni},
      {"bh", Adjustment::benjamini_hochberg}};
  if (adjustments == Adjustments::with_joint)
    choices.emplace_back("westfall-young", Adjustment::westfall_young);
  binder.choice<Adjustment>("adjustment", adjustment, choices, help);
}

void declare_confidence(OptionBinder& binder, double& confidence) {
  binder.number("confidence", confidence, Range::open(0, 1), {"the intervals' level"});
}

void declare_inference(OptionBinder& binder, InferenceOptions& inference, Adjustments adjustments) {
  declare_terms(binder, inference, adjustments);
  declare_confidence(binder, inference.confidence);
  binder.columns("subvector", inference.subvector,
                 {"columns to estimate jointly, with their covariance"});
  binder.hypotheses("hypothesis", inference.hypotheses, {"linear hypotheses to test"});
  binder.check([&](Options& options, const MethodContext& context) {
    if (!inference.terms.empty() && !inference.subvector.empty())
      options.fail("terms", "give terms or subvector, not both");
    for (const Hypothesis& hypothesis : inference.hypotheses) {
      if (contains(context.shape.names, hypothesis.label))
        options.fail("hypothesis", "the label '" + hypothesis.label + "' is a column's name");
    }
  });
}

MethodTraits inference_traits() {
  return {.columns = {Field::estimate, Field::se, Field::lower, Field::upper, Field::p_value,
                      Field::p_adjusted},
          .flag_column = true,
          .ranks_by = {Field::p_value},
          .selects_by = {}};
}

MethodTraits splitting_traits() {
  MethodTraits traits = inference_traits();
  traits.columns.push_back(Field::selection_frequency);
  traits.selects_by = {Field::selection_frequency};
  return traits;
}

MethodTraits importance_traits() {
  return {.columns = {Field::statistic, Field::importance},
          .ranks_by = {Field::importance},
          .selects_by = {Field::selected}};
}

}  // namespace hdsim
