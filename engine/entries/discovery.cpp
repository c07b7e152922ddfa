#include "methods/discovery/discovery.h"

#include "engine/entries/shared_options.h"
#include "methods/core/design_cache.h"

namespace hdsim {
namespace {

void declare_stability(OptionBinder& binder, StabilityOptions& chosen) {
  require_rows_to_split(binder);
  binder.number("expected_false", chosen.expected_false, Range::positive(),
                {"the bound on the expected number of false selections"});
  binder.number("threshold", chosen.threshold, {.low = 0.5, .high = 1, .with_high = true},
                {"the share of half-samples that must choose a column"});
  binder.integer("resamples", chosen.resamples, 1, kMostResamples, {"half-samples"});
}

void declare_fdr_rule(OptionBinder& binder, FdrRule& rule) {
  binder.number("fdr", rule.level, Range::open(0, 1), {"the false discovery rate to hold"});
  binder.boolean("plus_one", rule.plus_one,
                 {"as the guarantee needs; it selects nothing unless it can select 1 / fdr"});
}

void declare_mirror(OptionBinder& binder, MirrorOptions& chosen) {
  require_rows_to_split(binder);
  declare_fdr_rule(binder, chosen.fdr);
  binder.integer("resamples", chosen.resamples, 1, kMostResamples, {"random splits"});
  declare_lambda(binder, chosen.lambda, {"of the lasso on each first half"});
}

void declare_knockoff(OptionBinder& binder, KnockoffOptions& chosen) {
  declare_fdr_rule(binder, chosen.fdr);
  declare_lambda(binder, chosen.lambda, {"of the lasso on the columns and their knockoffs"});
  bool known = false;
  binder.choice<bool>("covariance", known, {{"estimated", false}, {"design", true}},
                      {"of the columns; design takes the true one of a simulation"});
  binder.check([&](Options& options, const MethodContext& context) {
    if (!known) return;
    if (!context.shape.covariance)
      options.fail("covariance", "it is known only in a study that draws normal predictors itself");
    const auto p = static_cast<double>(context.shape.names.size());
    require_memory(64 * p * p, "knockoff, with the design's p x p covariance,");
    chosen.covariance = context.shape.covariance();
    chosen.covariance_cache = std::make_shared<DesignCache>();
  });
}

SelectionPromise promise_of(const StabilityOptions& chosen) {
  return {"false_selections", chosen.expected_false};
}

template <typename Chosen>
SelectionPromise promise_of(const Chosen& chosen) {
  return {"fdr", chosen.fdr.level};
}

template <typename Chosen>
auto promising(Result (*select)(const Dataset&, const Chosen&, Seed)) {
  return [select](const Chosen& chosen, Options&, const MethodContext&) {
    return Method{.run = [=](const Dataset& data,
                             RunContext& context) { return select(data, chosen, context.seed); },
                  .promise = promise_of(chosen)};
  };
}

MethodTraits discovery_traits(Field score) {
  return {
      .columns = {score, Field::selected}, .ranks_by = {score}, .selects_by = {Field::selected}};
}

}  // namespace

MethodEntry stability_entry() {
  return define_method<StabilityOptions>(
      {.name = "stability",
       .title = "Stability selection",
       .summary = "Stability selection (Meinshausen and Bühlmann 2010)",
       .families = with_survival(),
       .traits = discovery_traits(Field::selection_frequency),
       .takes = kWeightsAndClusters,
       .reads_packed = true},
      declare_stability, promising(stability_selection));
}

MethodEntry mirror_entry() {
  return define_method<MirrorOptions>(
      {.name = "mirror",
       .title = "Mirror statistics",
       .summary = "Mirror statistics from multiple data splits (Dai, Lin, Xing and Liu 2023)",
       .families = {Family::gaussian},
       .revision = 2,
       .traits = discovery_traits(Field::importance)},
      declare_mirror, promising(mirror_selection));
}

MethodEntry knockoff_entry() {
  return define_method<KnockoffOptions>(
      {.name = "knockoff",
       .title = "Knockoffs",
       .summary = "Model-X knockoffs (Candès, Fan, Janson and Lv 2018)",
       .families = every_family(),
       .traits = discovery_traits(Field::importance),
       .memory_width = 2.5},
      declare_knockoff, promising(knockoff_selection));
}

}  // namespace hdsim
