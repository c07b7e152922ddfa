#include "methods/debiasing/debiasing.h"

#include "engine/entries/shared_options.h"

namespace hdsim {
namespace {

void declare_nodewise(OptionBinder& binder, DebiasingOptions& chosen, std::string_view usual_rule) {
  declare_lambda(binder, chosen.lambda, {"of the response's lasso", usual_rule});
  binder.number("nodewise_lambda", chosen.nodewise_lambda, {.low = 0, .with_low = true},
                {"shared by the nodewise lassos", "tuned"});
  binder.integer("tuning_columns", chosen.tuning_columns, 1, kMostColumns,
                 {"tune that on this many random columns", "all"});
  binder.boolean(
      "share_nodewise", chosen.share_nodewise,
      {"with a fixed X and a Gaussian response, do those lassos once for all replicates"});
}

void declare_debiased_lasso(OptionBinder& binder, DebiasingOptions& chosen) {
  declare_nodewise(binder, chosen, "1se; min for counts");
  declare_inference(binder, chosen.inference);
}

void declare_decorrelated_score(OptionBinder& binder, DebiasingOptions& chosen) {
  declare_nodewise(binder, chosen, "min");
  declare_terms(binder, chosen.inference);
}

void declare_sslasso(OptionBinder& binder, InferenceOptions& inference) {
  binder.check([](Options&, const MethodContext& context) {
    const auto p = static_cast<double>(context.shape.names.size());
    require_memory(16 * p * p, "sslasso, which holds two p x p matrices,");
  });
  declare_terms(binder, inference);
  declare_confidence(binder, inference.confidence);
}

}  // namespace

MethodEntry debiased_lasso_entry() {
  return define_method<DebiasingOptions>(
      {.name = "debiased-lasso",
       .summary = "The de-biased lasso (van de Geer et al. 2014)",
       .families = every_family(),
       .revision = 2,
       .traits = inference_traits()},
      declare_debiased_lasso, debiased_lasso);
}

MethodEntry sslasso_entry() {
  return define_method<InferenceOptions>(
      {.name = "sslasso",
       .summary = "The de-biased lasso of Javanmard and Montanari (2014)",
       .families = {Family::gaussian},
       .traits = inference_traits()},
      declare_sslasso, [](const Dataset& data, const InferenceOptions& chosen, Seed) {
        return sslasso(data, chosen);
      });
}

MethodEntry decorrelated_score_entry() {
  return define_method<DebiasingOptions>(
      {.name = "decorrelated-score",
       .summary = "The decorrelated score test (Ning and Liu 2017)",
       .families = every_family(),
       .revision = 2,
       .traits = {.columns = {Field::p_value, Field::p_adjusted},
                  .flag_column = true,
                  .ranks_by = {Field::p_value},
                  .selects_by = {}}},
      declare_decorrelated_score, decorrelated_score);
}

}  // namespace hdsim
