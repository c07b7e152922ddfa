#include "methods/selection/screening.h"

#include "engine/entries/shared_options.h"

namespace hdsim {
namespace {

void declare_sis(OptionBinder& binder, ScreeningOptions& chosen) {
  declare_keep(binder, chosen.keep, {"the columns to screen in", "n / log n"});
  binder.choice<MarginalUtility>(
      "utility", chosen.utility,
      {{"correlation", MarginalUtility::correlation}, {"likelihood", MarginalUtility::likelihood}},
      {"ranks each column alone"});
}

void declare_isis(OptionBinder& binder, ScreeningOptions& chosen) {
  declare_sis(binder, chosen);
  binder.number("dispersion", chosen.dispersion, Range::positive(),
                {"divides the deviance in BIC", "1; estimated if Gaussian"});
  binder.choice<ConditionalUtility>("refill", chosen.refill,
                                    {{"deviance", ConditionalUtility::deviance},
                                     {"coefficient", ConditionalUtility::coefficient}},
                                    {"ranks each column beside those kept"});
}

MethodTraits screening_traits() {
  return {.columns = {Field::rank, Field::selected},
          .ranks_by = {Field::rank},
          .selects_by = {Field::selected}};
}

}  // namespace

MethodEntry sis_entry() {
  return define_method<ScreeningOptions>(
      {.name = "sis",
       .title = "SIS",
       .summary = "Sure independence screening (Fan and Lv 2008)",
       .families = with_survival(),
       .traits = screening_traits(),
       .reads_packed = true},
      declare_sis,
      [](const Dataset& data, const ScreeningOptions& chosen, Seed) { return sis(data, chosen); });
}

MethodEntry isis_entry() {
  return define_method<ScreeningOptions>(
      {.name = "isis",
       .title = "ISIS",
       .summary = "Iterated sure independence screening, with SCAD (Fan and Lv 2008)",
       .families = every_family(),
       .revision = 2,
       .traits = screening_traits()},
      declare_isis,
      [](const Dataset& data, const ScreeningOptions& chosen, Seed) { return isis(data, chosen); });
}

}  // namespace hdsim
