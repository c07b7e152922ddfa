#include "methods/bayesian/bayesian.h"

#include <cmath>

#include "engine/entries/shared_options.h"
#include "engine/registry/method_entry.h"

namespace hdsim {
namespace {

void declare_spike_slab(OptionBinder& binder, SpikeSlabOptions& chosen) {
  binder.number("fwer", chosen.level, Range::open(0, 1), {"the family-wise error rate to hold"});
  binder.custom("fdr", OptionType::number, Range::open(0, 1).words(),
                {"the false discovery rate to hold instead"},
                [&](Options& options, const MethodContext&) {
                  if (options.find("fwer") != nullptr)
                    options.fail("fdr", "give fwer or fdr, not both");
                  chosen.rate = ErrorRate::false_discovery;
                  chosen.level = *options.number("fdr", Range::open(0, 1));
                });
  binder.choice<SlabNoise>("noise", chosen.noise,
                           {{"student", SlabNoise::student}, {"normal", SlabNoise::normal}},
                           {"of a Gaussian response; student withstands outliers"});
  binder.integer("sweeps", chosen.sweeps, 10, 200'000,
                 {"draws from each of four chains", "400, or 2000 for a binary response"});
  declare_confidence(binder, chosen.confidence);
}

Method prepare_spike_slab(const SpikeSlabOptions& chosen, Options& /*options*/,
                          const MethodContext& /*context*/) {
  return {.run = [chosen](const Dataset& data,
                          RunContext& context) { return spike_slab(data, chosen, context.seed); },
          .promise = {chosen.rate == ErrorRate::family_wise ? "fwer" : "fdr", chosen.level}};
}

void declare_susie(OptionBinder& binder, SusieOptions& chosen) {
  binder.integer("effects", chosen.effects, 1, 1000, {"the most signals, which the paper calls L"});
  binder.number("coverage", chosen.coverage, Range::open(0, 1),
                {"the chance that a set holds a signal"});
  binder.number("purity", chosen.purity, Range::closed(0, 1),
                {"the least correlation within a set"});
  binder.number("prior_variance", chosen.prior_variance, Range::positive(),
                {"of an effect, as a share of the response's variance"});
  binder.boolean("estimate_prior_variance", chosen.estimate_prior_variance,
                 {"for each effect, starting from that value"});
  binder.number("tolerance", chosen.tolerance, Range::positive(),
                {"the gain in the objective at which the fit stops"});
  binder.integer("iterations", chosen.iterations, 1, 1'000'000,
                 {"the most rounds over the effects"});
}

// Each set is to be right with the chance `coverage`, so the rest is the share of false ones.
Method prepare_susie(const SusieOptions& chosen, Options& /*options*/,
                     const MethodContext& /*context*/) {
  return {.run = [chosen](const Dataset& data, RunContext&) { return susie(data, chosen); },
          .promise = {"fdr", std::round(1e12 * (1 - chosen.coverage)) / 1e12}};
}

}  // namespace

MethodEntry spike_slab_entry() {
  return define_method<SpikeSlabOptions>(
      {.name = "spike-slab",
       .title = "Spike and slab",
       .summary =
           "Columns and sets from a spike-and-slab posterior (after George and McCulloch 1997)",
       .families = every_family(),
       .traits = {.columns = {Field::inclusion, Field::estimate, Field::lower, Field::upper,
                              Field::selected, Field::set},
                  .flag_column = true,
                  .ranks_by = {Field::inclusion},
                  .selects_by = {Field::selected}},
       .fits_one_model = true},
      declare_spike_slab, prepare_spike_slab);
}

MethodEntry susie_entry() {
  return define_method<SusieOptions>(
      {.name = "susie",
       .title = "SuSiE",
       .summary = "Credible sets from a sum of single effects (Wang, Sarkar, Carbonetto and "
                  "Stephens 2020)",
       .families = {Family::gaussian},
       .traits = {.columns = {Field::inclusion, Field::estimate, Field::set},
                  .flag_column = true,
                  .ranks_by = {Field::inclusion}},
       .fits_one_model = true},
      declare_susie, prepare_susie);
}

}  // namespace hdsim
