#include "methods/regression/penalised.h"

#include "engine/entries/shared_options.h"
#include "methods/regression/adaptive_lasso.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

void declare_penalty_weights(OptionBinder& binder, Vector& weights) {
  binder.custom(
      "penalty_weights", OptionType::columns, "a table from columns to numbers",
      {"multiples of the penalty", "all 1"}, [&](Options& options, const MethodContext& context) {
        const std::vector<std::string>& names = context.shape.names;
        weights = Vector::Ones(std::ssize(names));
        Options table = *options.table("penalty_weights");
        for (const std::string& name : table.value().keys) {
          if (!contains(names, name)) table.fail(name, "there is no such column");
          weights[position_of(names, name)] = *table.number(name, Range::closed(0, kInfinity));
        }
      });
}

void declare_adaptive_lasso(OptionBinder& binder, AdaptiveLassoOptions& chosen) {
  declare_lambda(binder, chosen.lambda, {"the second stage's penalty"});
  binder.number("first_lambda", chosen.first_lambda, Range::positive(),
                {"the first stage's penalty", "cross-validated"});
  binder.number("mixing", chosen.mixing, kMixing, {"below 1, both stages are elastic nets"});
  binder.boolean("fold_weights", chosen.fold_weights,
                 {"each validation fold finds its own adaptive weights"});
}

MethodTraits penalised_traits() {
  return {
      .columns = {Field::estimate}, .ranks_by = {Field::estimate}, .selects_by = {Field::selected}};
}

MethodEntry penalised_entry(std::string name, std::string title, std::string summary,
                            PenaltyKind kind) {
  const auto declare = [kind](OptionBinder& binder, PenalisedOptions& chosen) {
    chosen.penalty.kind = kind;
    declare_lambda(binder, chosen.lambda, {"the penalty"});
    declare_penalty_weights(binder, chosen.penalty_weights);
    if (kind == PenaltyKind::elastic_net)
      binder.number("mixing", chosen.penalty.mixing, kMixing, {"the lasso's share of the penalty"});
    if (kind == PenaltyKind::scad || kind == PenaltyKind::mcp)
      declare_concavity(binder, chosen.penalty,
                        {"the penalty is flat past this multiple of lambda",
                         kind == PenaltyKind::scad ? "3.7" : "3"});
  };
  return define_method<PenalisedOptions>({.name = std::move(name),
                                          .title = std::move(title),
                                          .summary = std::move(summary),
                                          .families = with_survival(),
                                          .revision = 2,
                                          .traits = penalised_traits(),
                                          .takes = kWeightsAndClusters,
                                          .fits_one_model = true,
                                          .reads_packed = true},
                                         declare, fit_penalised);
}

}  // namespace

MethodEntry lasso_entry() {
  return penalised_entry("lasso", "Lasso", "The lasso (Tibshirani 1996)", PenaltyKind::lasso);
}

MethodEntry elastic_net_entry() {
  return penalised_entry("elastic-net", "Elastic net", "The elastic net (Zou and Hastie 2005)",
                         PenaltyKind::elastic_net);
}

MethodEntry adaptive_lasso_entry() {
  return define_method<AdaptiveLassoOptions>(
      {.name = "adaptive-lasso",
       .title = "Adaptive lasso",
       .summary = "The adaptive lasso, with weights from a first lasso (Zou 2006)",
       .families = with_survival(),
       .traits = penalised_traits(),
       .takes = kWeightsAndClusters,
       .fits_one_model = true},
      declare_adaptive_lasso, adaptive_lasso);
}

MethodEntry scad_entry() {
  return penalised_entry("scad", "SCAD",
                         "The smoothly clipped absolute deviation penalty (Fan and Li 2001)",
                         PenaltyKind::scad);
}

MethodEntry mcp_entry() {
  return penalised_entry("mcp", "MCP", "The minimax concave penalty (Zhang 2010)",
                         PenaltyKind::mcp);
}

}  // namespace hdsim
