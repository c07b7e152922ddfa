#include "engine/registry/covariates.h"

#include <map>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/design_cache.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// A table of estimates alone describes a whole model, so it shows the offset's coefficient of 1.
void report_offset(const Indices& offset, Result& result) {
  const bool estimates_alone = result.has(Field::estimate) && !result.has(Field::p_value) &&
                               !result.has(Field::se) && !result.has(Field::inclusion);
  for (Index row = result.size() - 1; row >= 0; --row) {
    const Term& term = result.terms()[row];
    if (term.kind != TermKind::column || !contains(offset, term.first)) continue;
    if (estimates_alone) {
      result.set(row, Field::estimate, 1);
      result.clear_flags(row);
    } else {
      result.erase(row);
    }
  }
}

}  // namespace

bool takes_covariates(const MethodEntry& entry) {
  return !entry.families.empty() && !entry.reads_covariates_itself;
}

// A column of zeros takes part in no fit, and leaves every other column its number.
Dataset with_covariates(const Dataset& data, const Covariates& covariates) {
  Dataset own = data.view();
  std::map<Index, Vector> hidden;
  for (const Index j : covariates.offset) {
    own.offset = own.offset.size() == 0 ? data.column(j) : Vector(own.offset + data.column(j));
    hidden[j] = {};
  }
  own.columns = with_replaced(own.columns, std::move(hidden));
  own.forced = joined(own.forced, covariates.forced);
  if (data.design_cache) {
    own.design_cache = data.design_cache->get<DesignCache>(
        fmt::format("offset {}; forced {}", fmt::join(covariates.offset, " "),
                    fmt::join(covariates.forced, " ")),
        [] { return DesignCache(); });
  }
  return own;
}

Dataset with_offset_as_column(const Dataset& data) {
  require(data.offset.size() == data.rows(), "the offset has {} values for {} rows",
          data.offset.size(), data.rows());
  Dataset wider = data.view();
  wider.columns =
      with_replaced(wider.columns, {{data.column_count(), std::exchange(wider.offset, {})}});
  std::string name = "(offset)";
  while (contains(data.names, name)) name += '_';
  wider.names.push_back(name);
  return wider;
}

void declare_covariates(OptionBinder& binder, Covariates& covariates) {
  binder.check(
      [&](Options&, const MethodContext& context) { covariates.offset = context.shape.offset; });
  binder.columns(
      "offset", covariates.offset,
      {"added to the linear predictor, with a coefficient of 1", "the design's exposure"});
  binder.columns("forced", covariates.forced,
                 {"in every model, and never penalised or screened out"});
  binder.check([&](Options& options, const MethodContext& context) {
    for (const Index j : covariates.forced) {
      if (contains(covariates.offset, j))
        options.fail("forced", fmt::format("{} is the offset, whose coefficient is fixed at 1",
                                           context.shape.names[j]));
    }
  });
}

void apply_covariates(const Covariates& covariates, Options& options, Method& method) {
  if (covariates.offset.empty() && covariates.forced.empty()) return;
  for (const Hypothesis& hypothesis : method.hypotheses) {
    for (const Index j : hypothesis.columns) {
      if (contains(covariates.offset, j))
        options.fail("hypothesis", "it involves the offset, whose coefficient is fixed at 1");
    }
  }
  method.run = [covariates, run = std::move(method.run)](const Dataset& data, RunContext& context) {
    RunContext own = context;
    std::erase_if(own.support, [&](Index j) { return contains(covariates.offset, j); });
    // A method that needs a dense x would get a copy of any view, so none is made without need.
    const bool unchanged = covariates.offset.empty() && data.forced == covariates.forced;
    Result result = unchanged ? run(data, own) : run(with_covariates(data, covariates), own);
    context.borrowed_seconds = own.borrowed_seconds;
    context.overhead_seconds = own.overhead_seconds;
    report_offset(covariates.offset, result);
    return result;
  };
}

}  // namespace hdsim
