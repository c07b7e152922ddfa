#include "methods/regression/classical.h"

#include <fmt/format.h>

#include "engine/entries/shared_options.h"

namespace hdsim {
namespace {

void declare_classical(OptionBinder& binder, InferenceOptions& inference) {
  binder.check([](Options& options, const MethodContext& context) {
    const DataShape& shape = context.shape;
    if (shape.n <= std::ssize(shape.names) + 1) {
      options.fail("name",
                   fmt::format("it needs more rows than coefficients, but n = {} and p = {}",
                               shape.n, shape.names.size()));
    }
  });
  declare_inference(binder, inference);
}

struct OracleOptions {
  Indices support{};
  InferenceOptions inference{};
};

void declare_oracle(OptionBinder& binder, OracleOptions& chosen) {
  binder.columns("support", chosen.support, {"the columns to adjust for", "the truth"});
  declare_inference(binder, chosen.inference);
}

Method prepare_oracle(const OracleOptions& chosen, Options& options, const MethodContext& context) {
  const bool given = options.find("support") != nullptr;
  if (!given && !context.shape.simulated)
    options.fail("support",
                 "real data have no known truth, so name the columns, as in support=x2,x7");
  return {.run = [=](const Dataset& data, RunContext& run) {
    return oracle(data, given ? chosen.support : run.support, chosen.inference);
  }};
}

}  // namespace

MethodEntry classical_entry() {
  return define_method<InferenceOptions>(
      {.name = "classical",
       .title = "Maximum likelihood",
       .summary = "Maximum likelihood with t, F and Wald tests; needs n > p + 1",
       .families = with_survival(),
       .traits = inference_traits(),
       .takes = kWeightsAndClusters,
       .fits_one_model = true},
      declare_classical, [](const Dataset& data, const InferenceOptions& chosen, Seed) {
        return classical(data, chosen);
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
