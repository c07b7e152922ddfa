#include "engine/entries/own_claims.h"

#include <fmt/format.h>

#include "methods/families/family.h"
#include "support/base/ordering.h"

namespace hdsim {

void declare_own_claims(OptionBinder& binder, SelectionPromise& promise) {
  binder.custom("families", OptionType::other, "gaussian, binomial or poisson, or a list",
                {"the responses that it can fit", "all"},
                [](Options& options, const MethodContext& context) {
                  const std::string_view family = family_name(context.shape.family);
                  if (!contains(options.texts("families"), family))
                    options.fail("families", fmt::format("the data's family is {}", family));
                });
  binder.custom("fdr", OptionType::number, Range::open(0, 1).words(),
                {"the false discovery rate that its selection promises"},
                [&](Options& options, const MethodContext&) {
                  promise = {"fdr", *options.number("fdr", Range::open(0, 1))};
                });
  binder.custom(
      "expected_false", OptionType::number, Range::positive().words(),
      {"or the expected number of false selections"}, [&](Options& options, const MethodContext&) {
        if (!promise.measure.empty()) options.fail("fdr", "give fdr or expected_false, not both");
        promise = {"false_selections", *options.number("expected_false", Range::positive())};
      });
}

}  // namespace hdsim
