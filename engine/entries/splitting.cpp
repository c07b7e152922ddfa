#include <fmt/format.h>

#include "engine/entries/identical_columns.h"
#include "engine/entries/shared_options.h"
#include "methods/core/confidence_region.h"
#include "methods/splitting/multi_split.h"
#include "methods/splitting/spares.h"
#include "methods/splitting/ssglm.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr const char* kLiberalTails =
    "among many columns this method's smallest p-values are too small, so it makes false "
    "discoveries more often than its level promises; spike-slab and ssglm-calibrated make far "
    "fewer";
constexpr const char* kMissedSignals =
    "a splitting method can miss a signal and credit the columns correlated with it, which "
    "gives more false discoveries than its level promises; spike-slab makes far fewer";

void declare_variance(OptionBinder& binder, Variance& variance,
                      const OptionHelp& help = {"corrected takes out the Monte Carlo part"}) {
  binder.choice<Variance>("variance", variance,
                          {{"delta", Variance::delta}, {"corrected", Variance::corrected}}, help);
}

void declare_split(OptionBinder& binder, double& split) {
  binder.number("split", split, Range::open(0, 1), {"n1 / n, the share of rows for estimation"});
  binder.check([&](Options& options, const MethodContext& context) {
    const Index n = context.shape.n;
    const auto drawn = static_cast<Index>(split * static_cast<double>(n) + 1e-9);
    // With fewer rows than that, the selector gives the better message.
    if (n >= 8 && std::min(drawn, n - drawn) < 4) {
      options.fail(
          "split",
          fmt::format(
              "it leaves {} rows for estimation and {} for selection; each needs at least 4", drawn,
              n - drawn));
    }
  });
}

void declare_spares(OptionBinder& binder, SparesOptions& chosen) {
  binder.integer("resamples", chosen.resamples, 2, kMostResamples,
                 {"bootstrap half-samples", "max(500, 10n)"});
  declare_variance(binder, chosen.variance);
  declare_selector(binder, chosen.selector, "half the distinct rows");
  declare_inference(binder, chosen.inference);
}

// The method spare accepts resamples and variance unused, so that one table can serve spares too.
void declare_spare(OptionBinder& binder, SparesOptions& chosen) {
  binder.integer("resamples", chosen.resamples, 1, kMostResamples,
                 {"there is one split", "unused"});
  declare_variance(binder, chosen.variance, {"it is model-based", "unused"});
  declare_selector(binder, chosen.selector, "n / 4");
  declare_inference(binder, chosen.inference);
}

void declare_random_splits(OptionBinder& binder, SsglmOptions& chosen) {
  binder.integer("resamples", chosen.resamples, 2, kMostResamples,
                 {"random splits", "max(500, 2n)"});
  declare_split(binder, chosen.split);
}

void declare_ssglm(OptionBinder& binder, SsglmOptions& chosen) {
  declare_random_splits(binder, chosen);
  declare_variance(binder, chosen.variance);
  binder.choice<Average>("average", chosen.average,
                         {{"mean", Average::mean}, {"median", Average::median}},
                         {"of the splits' estimates"});
  declare_selector(binder, chosen.selector, "n1 / (3 log n1); n1 / 2 with a lambda");
  declare_inference(binder, chosen.inference);
}

void declare_calibrated(OptionBinder& binder, SsglmOptions& chosen) {
  declare_random_splits(binder, chosen);
  declare_selector(binder, chosen.selector, "about n1 / 4, by family; see the manual");
  declare_inference(binder, chosen.inference);
}

void declare_ssglm_once(OptionBinder& binder, SsglmOptions& chosen) {
  declare_split(binder, chosen.split);
  declare_selector(binder, chosen.selector, "n1 / (3 log n1); n1 / 2 with a lambda");
  declare_inference(binder, chosen.inference);
}

// A method whose subvector has a normal limit, with the option of its confidence region.
template <typename Chosen>
MethodEntry define_with_region(MethodEntry entry, void (*declare)(OptionBinder&, Chosen&),
                               Result (*run)(const Dataset&, const Chosen&, Seed)) {
  struct Settings {
    Chosen chosen{};
    bool region = false;
  };
  const auto declare_all = [declare](OptionBinder& binder, Settings& settings) {
    declare(binder, settings.chosen);
    binder.boolean("region", settings.region,
                   {"give the subvector's confidence region, whose limits hold jointly"});
    binder.check([&](Options& options, const MethodContext&) {
      if (settings.region && settings.chosen.inference.subvector.empty())
        options.fail("region", "it needs a subvector, as in subvector=x1,x2");
    });
  };
  return define_method<Settings>(
      std::move(entry), declare_all,
      [run](const Dataset& data, const Settings& settings, Seed seed) {
        require(!settings.region || data.clusters.empty(),
                "region takes its bound from chi-squared, which is too small with clusters");
        Result result = identical_columns_as_one(run)(data, settings.chosen, seed);
        if (settings.region) add_confidence_region(result, settings.chosen.inference.confidence);
        return result;
      });
}

void declare_multi_split(OptionBinder& binder, MultiSplitOptions& chosen) {
  binder.integer("resamples", chosen.resamples, 1, kMostResamples, {"random splits"});
  declare_selector(binder, chosen.selector, "n / 4; for cox, events / 4");
}

}  // namespace

MethodEntry spares_entry() {
  return define_with_region(
      {.name = "spares",
       .title = "SPARES",
       .summary = "Selection-assisted partial regression and smoothing (Fei et al. 2019)",
       .families = {Family::gaussian},
       .revision = 4,
       .traits = splitting_traits(),
       .many_tests_caution = Note::warning(kLiberalTails).line(),
       .reads_packed = true},
      declare_spares, spares);
}

MethodEntry spare_entry() {
  return define_method<SparesOptions>(
      {.name = "spare",
       .title = "SPARE",
       .summary = "The one-time estimator, from a single half split (Fei et al. 2019)",
       .families = {Family::gaussian},
       .revision = 4,
       .traits = splitting_traits(),
       .many_tests_caution = Note::warning(kMissedSignals).line()},
      declare_spare,
      identical_columns_as_one([](const Dataset& data, const SparesOptions& chosen, Seed seed) {
        return spare(data, chosen.selector, chosen.inference, seed);
      }));
}

MethodEntry ssglm_entry() {
  return define_with_region({.name = "ssglm",
                             .title = "SSGLM",
                             .summary = "Splitting and smoothing for GLMs (Fei and Li 2021)",
                             .families = with_survival(),
                             .revision = 4,
                             .traits = splitting_traits(),
                             .many_tests_caution = Note::warning(kLiberalTails).line(),
                             .takes = kWeightsAndClusters,
                             .reads_packed = true},
                            declare_ssglm, ssglm);
}

MethodEntry ssglm_calibrated_entry() {
  MethodTraits traits = splitting_traits();
  traits.citation = "hdsim's variant of Fei and Li 2021";
  return define_method<SsglmOptions>(
      {.name = "ssglm-calibrated",
       .title = "Calibrated SSGLM",
       .summary = "hdsim's own variant of ssglm, for testing many columns at once",
       .families = with_survival(),
       .revision = 3,
       .traits = std::move(traits),
       .many_tests_caution = Note::warning(kMissedSignals).line(),
       .reads_packed = true},
      declare_calibrated, identical_columns_as_one(ssglm_calibrated));
}

MethodEntry ssglm_once_entry() {
  return define_with_region(
      {.name = "ssglm-once",
       .title = "One-time SSGLM",
       .summary = "The one-time estimator for a GLM, from a single split (Fei and Li 2021)",
       .families = with_survival(),
       .revision = 2,
       .traits = splitting_traits(),
       .many_tests_caution = Note::warning(kMissedSignals).line()},
      declare_ssglm_once, ssglm_once);
}

MethodEntry multi_split_entry() {
  return define_method<MultiSplitOptions>(
      {.name = "multi-split",
       .title = "Multi-split",
       .summary = "Multi sample splitting (Meinshausen, Meier and Bühlmann 2009)",
       .families = with_survival(),
       .revision = 4,
       .traits = {.columns = {Field::p_value, Field::p_adjusted, Field::selection_frequency},
                  .flag_column = true,
                  .ranks_by = {Field::p_value},
                  .selects_by = {Field::selection_frequency},
                  .p_values_adjusted = true},
       .many_tests_caution = Note::warning(kMissedSignals).line(),
       .reads_packed = true},
      declare_multi_split, identical_columns_as_one(multi_split));
}

}  // namespace hdsim
