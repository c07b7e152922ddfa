#include "methods/debiasing/debiasing.h"

#include "engine/entries/identical_columns.h"
#include "engine/entries/shared_options.h"
#include "methods/debiasing/dropped_intercepts.h"

namespace hdsim {
namespace {

constexpr const char* kCreditsNeighbours =
    "among strongly correlated columns this method can credit a signal's neighbour, which gives "
    "more "
    "false discoveries than its level promises; spike-slab makes far fewer";

void declare_nodewise(OptionBinder& binder, DebiasingOptions& chosen, std::string_view usual_rule) {
  declare_lambda(binder, chosen.lambda, {"of the response's lasso", usual_rule});
  binder.number("nodewise_lambda", chosen.nodewise_lambda, {.low = 0, .with_low = true},
                {"shared by the nodewise lassos", "tuned"});
  binder.integer("tuning_columns", chosen.tuning_columns, 1, kMostColumns,
                 {"tune that on this many random columns", "all"});
  binder.boolean(
      "share_nodewise", chosen.share_nodewise,
      {.meaning = "with a fixed X and a Gaussian response, do those lassos once for all replicates",
       .role = OptionRole::for_fixed_predictors});
}

void declare_robust(OptionBinder& binder, DebiasingOptions& chosen) {
  binder.boolean("robust", chosen.robust,
                 {"sandwich standard errors, which allow unequal variances"});
  binder.choice<bool>("robust_divisor", chosen.robust_less_size, {{"n", false}, {"n-s", true}},
                      {"of the sandwich, where s is the lasso's size; n-s rejects less often"});
  binder.check([&](Options& options, const MethodContext&) {
    if (chosen.robust_less_size && !chosen.robust)
      options.fail("robust_divisor", "it needs robust = true");
  });
}

void declare_debiased_lasso(OptionBinder& binder, DebiasingOptions& chosen) {
  declare_nodewise(binder, chosen, "1se; min for counts and cox");
  declare_robust(binder, chosen);
  binder.boolean("df_adjusted", chosen.df_adjusted,
                 {"multiply the correction and its standard error by n / (n - the lasso's size)"});
  declare_inference(binder, chosen.inference, Adjustments::with_joint);
}

void declare_bootstrap(OptionBinder& binder, BootstrapOptions& chosen) {
  binder.integer("resamples", chosen.resamples, 1, kMostResamples, {"bootstrap responses"});
  binder.check([&](Options&, const MethodContext& context) {
    require_memory(32 * static_cast<double>(context.shape.n * chosen.resamples), "the bootstrap");
  });
  binder.boolean("wild", chosen.wild, {"multiply each residual by a normal draw; use with robust"});
  binder.boolean("retune", chosen.retune, {"cross-validate in every resample"});
  declare_nodewise(binder, chosen.debiasing, "1se");
  declare_robust(binder, chosen.debiasing);
  declare_terms(binder, chosen.debiasing.inference, Adjustments::own);
  declare_confidence(binder, chosen.debiasing.inference.confidence);
}

void declare_ridge(OptionBinder& binder, RidgeOptions& chosen) {
  binder.number("ridge", chosen.ridge, Range::positive(), {"the ridge penalty"});
  declare_lambda(binder, chosen.lambda, {"of the lasso that removes the bias", "1se"});
  declare_terms(binder, chosen.inference, Adjustments::with_joint);
  declare_confidence(binder, chosen.inference.confidence);
}

void declare_single_tests(OptionBinder& binder, InferenceOptions& inference) {
  declare_terms(binder, inference);
  declare_confidence(binder, inference.confidence);
}

struct ScoreOptions {
  DebiasingOptions debiasing{};
  bool drop_intercepts = false;
};

void declare_decorrelated_score(OptionBinder& binder, ScoreOptions& chosen) {
  declare_nodewise(binder, chosen.debiasing, "min");
  declare_terms(binder, chosen.debiasing.inference);
  binder.boolean("drop_intercepts", chosen.drop_intercepts,
                 {"imitate a faulty test, whose score leaves out the lassos' intercepts"});
  binder.check([&](Options& options, const MethodContext& context) {
    if (chosen.drop_intercepts && context.shape.family != Family::binomial &&
        context.shape.family != Family::poisson)
      options.fail("drop_intercepts", "it needs a binomial or Poisson response");
  });
}

Result run_score_test(const Dataset& data, const ScoreOptions& chosen, Seed seed) {
  return chosen.drop_intercepts ? score_with_dropped_intercepts(data, chosen.debiasing, seed)
                                : decorrelated_score(data, chosen.debiasing, seed);
}

void declare_sslasso(OptionBinder& binder, InferenceOptions& inference) {
  binder.check([](Options&, const MethodContext& context) {
    const auto p = static_cast<double>(context.shape.names.size());
    require_memory(16 * p * p, "sslasso, which holds two p x p matrices,");
  });
  declare_single_tests(binder, inference);
}

}  // namespace

MethodEntry debiased_lasso_entry() {
  return define_method<DebiasingOptions>(
      {.name = "debiased-lasso",
       .title = "De-biased lasso",
       .summary = "The de-biased lasso (van de Geer et al. 2014)",
       .families = with_survival(),
       .revision = 3,
       .traits = inference_traits(),
       .many_tests_caution = Note::remark(kCreditsNeighbours).line(),
       .takes = kWeightsAndClusters},
      declare_debiased_lasso, identical_columns_as_one(debiased_lasso));
}

MethodEntry bootstrap_debiased_entry() {
  return define_method<BootstrapOptions>(
      {.name = "bootstrap-debiased",
       .title = "Bootstrapped de-biased lasso",
       .summary = "The bootstrapped de-biased lasso (Dezeure, Bühlmann and Zhang 2017)",
       .families = {Family::gaussian},
       .revision = 2,
       .traits = inference_traits()},
      declare_bootstrap, identical_columns_as_one(bootstrap_debiased));
}

MethodEntry ridge_projection_entry() {
  return define_method<RidgeOptions>({.name = "ridge-projection",
                                      .title = "Ridge projection",
                                      .summary = "The corrected ridge projection (Bühlmann 2013)",
                                      .families = {Family::gaussian, Family::binomial},
                                      .revision = 2,
                                      .traits = inference_traits(),
                                      .memory_width = 2},
                                     declare_ridge, identical_columns_as_one(ridge_projection));
}

MethodEntry double_selection_entry() {
  return define_method<InferenceOptions>(
      {.name = "double-selection",
       .title = "Double selection",
       .summary = "Post-double-selection (Belloni, Chernozhukov and Hansen 2014)",
       .families = {Family::gaussian},
       .revision = 2,
       .traits = inference_traits()},
      declare_single_tests,
      identical_columns_as_one([](const Dataset& data, const InferenceOptions& chosen, Seed) {
        return double_selection(data, chosen);
      }));
}

MethodEntry sslasso_entry() {
  return define_method<InferenceOptions>(
      {.name = "sslasso",
       .title = "SSLasso",
       .summary = "The de-biased lasso by constrained variance (Javanmard and Montanari 2014)",
       .families = {Family::gaussian},
       .revision = 2,
       .traits = inference_traits()},
      declare_sslasso,
      identical_columns_as_one([](const Dataset& data, const InferenceOptions& chosen, Seed) {
        return sslasso(data, chosen);
      }));
}

MethodEntry decorrelated_score_entry() {
  return define_method<ScoreOptions>({.name = "decorrelated-score",
                                      .title = "Decorrelated score",
                                      .summary = "The decorrelated score test (Ning and Liu 2017)",
                                      .families = with_survival(),
                                      .revision = 3,
                                      .traits = {.columns = {Field::p_value, Field::p_adjusted},
                                                 .flag_column = true,
                                                 .ranks_by = {Field::p_value},
                                                 .selects_by = {}}},
                                     declare_decorrelated_score,
                                     identical_columns_as_one(run_score_test));
}

}  // namespace hdsim
