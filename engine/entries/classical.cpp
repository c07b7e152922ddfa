#include "methods/regression/classical.h"

#include <fmt/format.h>

#include "engine/entries/shared_options.h"

namespace hdsim {
namespace {

struct ClassicalOptions {
  InferenceOptions inference{};
  bool sandwich = false;
};

void declare_sandwich(OptionBinder& binder, bool& sandwich) {
  binder.boolean("sandwich", sandwich,
                 {"robust standard errors; with clusters or weights, in place of the jackknife"});
}

void declare_classical(OptionBinder& binder, ClassicalOptions& chosen) {
  binder.check([](Options& options, const MethodContext& context) {
    const DataShape& shape = context.shape;
    if (shape.n <= std::ssize(shape.names) + 1) {
      options.fail("name",
                   fmt::format("it needs more rows than coefficients, but n = {} and p = {}",
                               shape.n, shape.names.size()));
    }
  });
  declare_sandwich(binder, chosen.sandwich);
  declare_inference(binder, chosen.inference);
}

struct OracleOptions {
  Indices support{};
  bool sandwich = false;
  InferenceOptions inference{};
};

void declare_oracle(OptionBinder& binder, OracleOptions& chosen) {
  binder.columns("support", chosen.support, {"the columns to adjust for", "the truth"});
  declare_sandwich(binder, chosen.sandwich);
  declare_inference(binder, chosen.inference);
}

Method prepare_oracle(const OracleOptions& chosen, Options& options, const MethodContext& context) {
  const bool given = options.find("support") != nullptr;
  if (!given && !context.shape.simulated)
    options.fail("support",
                 "real data have no known truth, so name the columns, as in support=x2,x7");
  return {.run = [=](const Dataset& data, RunContext& run) {
    return oracle(data, given ? chosen.support : run.support, chosen.inference, chosen.sandwich);
  }};
}

}  // namespace

MethodEntry classical_entry() {
  return define_method<ClassicalOptions>(
      {.name = "classical",
       .title = "Maximum likelihood",
       .summary = "Maximum likelihood with t, F and Wald tests; needs n > p + 1",
       .families = with_survival(),
       .traits = inference_traits(),
       .takes = kWeightsAndClusters,
       .fits_one_model = true},
      declare_classical, [](const Dataset& data, const ClassicalOptions& chosen, Seed) {
        return classical(data, chosen.inference, chosen.sandwich);
      });
}

MethodEntry oracle_entry() {
  return define_method<OracleOptions>(
      {.name = "oracle",
       .title = "Oracle",
       .summary = "Each column's regression beside the true support",
       .families = with_survival(),
       .traits = inference_traits(),
       .takes = kWeightsAndClusters},
      declare_oracle, prepare_oracle);
}

}  // namespace hdsim
