#include <fmt/core.h>

#include "engine/adapters/adapters.h"
#include "methods/splitting/multi_split.h"
#include "methods/splitting/spares.h"
#include "methods/splitting/ssglm.h"
#include "scenarios/limits.h"

namespace hdsim {
namespace {

SelectorOptions read_selector(Options& options, const DataShape& shape,
                              const SelectorOptions& defaults) {
  using Choice = std::pair<SelectorKind, PenaltyKind>;
  const auto [kind, penalty] =
      options
          .choice<Choice>("selector",
                          {{"lasso", {SelectorKind::penalised, PenaltyKind::lasso}},
                           {"elastic-net", {SelectorKind::penalised, PenaltyKind::elastic_net}},
                           {"scad", {SelectorKind::penalised, PenaltyKind::scad}},
                           {"mcp", {SelectorKind::penalised, PenaltyKind::mcp}},
                           {"bayesian-lasso", {SelectorKind::bayesian_lasso, PenaltyKind::lasso}},
                           {"sis", {SelectorKind::sis, PenaltyKind::lasso}},
                           {"loco", {SelectorKind::loco, PenaltyKind::lasso}}})
          .value_or(Choice{SelectorKind::penalised, PenaltyKind::lasso});
  if (shape.n < 8)
    options.fail("name", fmt::format("splitting needs at least 8 rows, but n = {}", shape.n));
  return {.kind = kind,
          .penalty = read_penalty(options, penalty),
          .lambda = read_lambda(options, defaults.lambda.rule, true),
          .retune = options.boolean("retune").value_or(defaults.retune),
          .max_selected = options.integer("max_selected", 0, kMostColumns),
          .forced = options.columns("forced", shape.names),
          .credible_level =
              options.number("credible_level", Range::open(0, 1)).value_or(defaults.credible_level),
          .draws = options.integer("draws", 20, kMostResamples).value_or(defaults.draws)};
}

Variance read_variance(Options& options, Variance fallback) {
  return options
      .choice<Variance>("variance",
                        {{"delta", Variance::delta}, {"corrected", Variance::corrected}})
      .value_or(fallback);
}

Method configure_spares(Options& options, const MethodContext& context) {
  const SparesOptions defaults;
  const SparesOptions chosen{.selector = read_selector(options, context.shape, defaults.selector),
                             .resamples = options.integer("resamples", 2, kMostResamples),
                             .variance = read_variance(options, defaults.variance),
                             .inference = read_inference(options, context.shape)};
  return {.run = [chosen](const Dataset& data,
                          RunContext& run) { return spares(data, chosen, run.seed); },
          .hypotheses = chosen.inference.hypotheses};
}

Method configure_spare(Options& options, const MethodContext& context) {
  const SelectorOptions selector = read_selector(options, context.shape, {});
  const InferenceOptions inference = read_inference(options, context.shape);
  // Accepted, so that one table can serve both spares and spare.
  options.integer("resamples", 1, kMostResamples);
  read_variance(options, Variance::delta);
  return {.run = [=](const Dataset& data,
                     RunContext& run) { return spare(data, selector, inference, run.seed); },
          .hypotheses = inference.hypotheses};
}

Method configure_ssglm(Options& options, const MethodContext& context) {
  const SsglmOptions defaults;
  const SsglmOptions chosen{
      .selector = read_selector(options, context.shape, defaults.selector),
      .resamples = options.integer("resamples", 2, kMostResamples),
      .split = options.number("split", Range::open(0, 1)).value_or(defaults.split),
      .variance = read_variance(options, defaults.variance),
      .average =
          options.choice<Average>("average", {{"mean", Average::mean}, {"median", Average::median}})
              .value_or(defaults.average),
      .inference = read_inference(options, context.shape)};
  const auto drawn = static_cast<Index>(chosen.split * static_cast<double>(context.shape.n) + 1e-9);
  if (std::min(drawn, context.shape.n - drawn) < 4) {
    options.fail(
        "split",
        fmt::format("it leaves {} rows for estimation and {} for selection; each needs at least 4",
                    drawn, context.shape.n - drawn));
  }
  return {.run = [chosen](const Dataset& data,
                          RunContext& run) { return ssglm(data, chosen, run.seed); },
          .hypotheses = chosen.inference.hypotheses};
}

Method configure_multi_split(Options& options, const MethodContext& context) {
  const MultiSplitOptions defaults;
  const MultiSplitOptions chosen{
      .selector = read_selector(options, context.shape, defaults.selector),
      .resamples = options.integer("resamples", 1, kMostResamples).value_or(defaults.resamples)};
  return {.run = [chosen](const Dataset& data, RunContext& run) {
    return multi_split(data, chosen, run.seed);
  }};
}

HelpList selector_help(std::string_view lambda, std::string_view most,
                       std::string_view retune = "false") {
  return {{"selector", "lasso", "lasso, elastic-net, scad, mcp, bayesian-lasso, sis or loco"},
          {"lambda", lambda, "a number, min, 1se, or path: the largest model within max_selected"},
          {"max_selected", most, "keeps the largest standardised coefficients"},
          {"retune", retune, "cross-validate in every resample, not once on all rows"},
          {"folds", "10", "of cross-validation"},
          {"forced", "none", "columns in every model, unpenalised"},
          {"mixing", "0.5", "for the elastic net"},
          {"concavity", "3.7 or 3", "for scad or mcp"},
          {"credible_level", "0.9", "for bayesian-lasso"},
          {"draws", "400", "for bayesian-lasso, after a quarter as many of burn-in"}};
}

}  // namespace

std::vector<MethodEntry> splitting_methods() {
  std::vector<Field> columns = inference_columns();
  columns.push_back(Field::selection_frequency);
  return {
      {"spares", "Selection-assisted partial regression and smoothing (Fei et al. 2019)",
       Serves::gaussian, configure_spares,
       concatenated({{{"resamples", "max(500, 10n)", "bootstrap half-samples"},
                      {"variance", "delta", "delta or corrected"}},
                     selector_help("1se", "half the distinct rows"),
                     inference_help()}),
       columns, true},
      {"spare", "The one-time estimator, from a single half split", Serves::gaussian,
       configure_spare,
       concatenated({{{"resamples", "unused", "there is one split"},
                      {"variance", "unused", "it is model-based"}},
                     selector_help("1se", "n / 4"),
                     inference_help()}),
       columns, true},
      {"ssglm", "Splitting and smoothing for GLMs (Fei and Li 2021)", Serves::any_family,
       configure_ssglm,
       concatenated({{{"resamples", "max(500, 2n)", "random splits"},
                      {"split", "0.5", "n1 / n, the share of rows for estimation"},
                      {"variance", "corrected", "delta or corrected"},
                      {"average", "mean", "mean or median"}},
                     selector_help("path", "n1 / (3 log n1); n1 / 2 with a lambda"),
                     inference_help()}),
       columns, true},
      {"multi-split",
       "Multi sample splitting (Meinshausen, Meier and Buehlmann 2009)",
       Serves::any_family,
       configure_multi_split,
       concatenated(
           {{{"resamples", "100", "random splits"}}, selector_help("1se", "n / 4", "true")}),
       {Field::p_value, Field::p_adjusted, Field::selection_frequency},
       /*flag_column=*/true,
       /*p_values_adjusted=*/true},
  };
}

}  // namespace hdsim
