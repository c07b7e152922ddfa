#include "methods/loco/loco.h"

#include <fmt/format.h>

#include "engine/entries/shared_options.h"
#include "methods/core/identical_columns.h"
#include "methods/loco/refit.h"
#include "support/base/ordering.h"
#include "support/system/stopwatch.h"

namespace hdsim {
namespace {

template <typename Chosen>
void declare_paths(OptionBinder& binder, Chosen& chosen) {
  declare_norm(binder, chosen.norms[0]);
  binder.number("mixing", chosen.mixing, kMixing, {"below 1, the paths are the elastic net's"});
}

// In a study, methods that differ only in their norm share one computation of the usual three.
template <typename Chosen>
Method sharing_norms(Chosen chosen, const Options& options, const MethodContext& context,
                     std::vector<Result> (*function)(const Dataset&, const Chosen&, Seed)) {
  const PathNorm norm = chosen.norms[0];
  const std::vector<PathNorm> usual{kT11, kT22, kTInfinity};
  Value identity = options.value();
  identity.erase("label");
  if (context.shape.simulated && contains(usual, norm)) {
    identity.erase("norm");
    chosen.norms = usual;
  }
  return {.run = [=, key = identity.inline_toml()](const Dataset& data, RunContext& run) {
    if (run.shared == nullptr)
      return function(data, chosen, run.seed)[position_of(chosen.norms, norm)];
    SharedWork& work = (*run.shared)[key];
    run.borrowed_seconds = work.seconds;
    if (work.results.empty()) {
      const Stopwatch watch;
      work.results = function(data, chosen, run.seed);
      work.seconds = watch.seconds();
    }
    return work.results[position_of(chosen.norms, norm)];
  }};
}

void declare_loco(OptionBinder& binder, LocoOptions& chosen) {
  declare_paths(binder, chosen);
  declare_keep(binder, chosen.keep,
               {"the columns to screen in", "all above the threshold", Field::selected});
  binder.number("threshold", chosen.threshold, Range::closed(0, 1),
                {.meaning = "of importance", .adds_column = Field::selected});
  binder.integer("permutations", chosen.permutations, 0, kMostResamples,
                 {"for intervals of importance"});
  declare_confidence(binder, chosen.confidence);
  binder.boolean("refit", chosen.refit,
                 {"compute the importances again on the screened columns alone"});
}

Method prepare_loco(const LocoOptions& chosen, Options& options, const MethodContext& context) {
  return sharing_norms(chosen, options, context, loco);
}

void declare_loco_test(OptionBinder& binder, LocoTestOptions& chosen) {
  declare_paths(binder, chosen);
  binder.integer("resamples", chosen.resamples, 1, kMostResamples, {"bootstrap responses"});
  binder.hypotheses("hypothesis", chosen.hypotheses, {"linear hypotheses to test", "each column"});
  binder.number("initial_mixing", chosen.initial_mixing, kMixing,
                {"below 1, responses come from the adaptive elastic net"});
  binder.boolean("fold_weights", chosen.fold_weights,
                 {"each validation fold finds its own adaptive weights"});
  binder.boolean("importance", chosen.with_importance,
                 {"with no hypothesis, also report each column's importance"});
  binder.choice<InitialFit>("initial", chosen.initial,
                            {{"adaptive", InitialFit::adaptive},
                             {"least-squares", InitialFit::least_squares},
                             {"no-intercept", InitialFit::adaptive_through_origin}},
                            {"the first fit, which the responses come from"});
  binder.boolean("refit", chosen.refit, {"screen first, and test on the screened columns alone"});
  declare_keep(binder, chosen.keep,
               {"with refit, the columns to screen in", "all that enter the path"});
  binder.check([&](Options& options, const MethodContext& context) {
    if (chosen.keep && !chosen.refit) options.fail("keep", "it needs refit = true");
    const Index p = std::ssize(context.shape.names);
    if (chosen.initial == InitialFit::least_squares && !chosen.refit && context.shape.n <= p + 1) {
      options.fail("initial",
                   fmt::format("it needs more rows than coefficients, but n = {} and p = {}",
                               context.shape.n, p));
    }
    if (chosen.initial == InitialFit::adaptive_through_origin &&
        context.shape.family != Family::gaussian)
      options.fail("initial", "it needs a Gaussian response");
    if (chosen.initial != InitialFit::adaptive && chosen.initial_mixing < 1)
      options.fail("initial_mixing", "it is only for initial = adaptive");
  });
  bool stop_early = false;
  // Ranking columns by p-value needs the values themselves, not bounds.
  binder.check([&](Options&, const MethodContext& context) {
    stop_early = context.shape.simulated && !chosen.hypotheses.empty();
  });
  binder.boolean(
      "stop_early", stop_early,
      {"stop once every level's decision is settled", "in a simulation, with a hypothesis"});
  binder.check([&](Options& options, const MethodContext& context) {
    if (stop_early && context.levels.empty())
      options.fail("stop_early", "it needs the significance levels of a study");
    if (stop_early) chosen.decide_at = context.levels;
  });
}

Method prepare_loco_test(const LocoTestOptions& chosen, Options& options,
                         const MethodContext& context) {
  Method method = sharing_norms(chosen, options, context, loco_test);
  method.uses_levels = !chosen.decide_at.empty();
  if (!chosen.hypotheses.empty()) return method;
  // Leaving out one of two identical columns changes no fit, so alone neither could ever pass.
  method.run = [run = std::move(method.run)](const Dataset& data, RunContext& own) {
    return test_identical_columns_as_one(
        data, {},
        [&](const Dataset& distinct, const InferenceOptions&) { return run(distinct, own); });
  };
  return method;
}

std::vector<PathPair> leading_path_pairs(const Dataset& data, Options& options,
                                         const Result& result) {
  constexpr Index kMostPairsDrawn = 4;
  const Indices kept = options.boolean("refit").value_or(false)
                           ? selected_columns(result)
                           : first_indices(data.column_count());
  Indices left_out;
  for (const Index row : largest(result.fields().at(Field::statistic), kMostPairsDrawn))
    left_out.push_back(position_of(kept, result.terms()[row].first));
  if (left_out.empty()) return {};
  return path_pairs(with_only_columns(data, kept), left_out,
                    options.number("mixing", Range::positive()).value_or(1));
}

}  // namespace

MethodEntry loco_entry() {
  return define_method<LocoOptions>(
      {.name = "loco",
       .title = "LOCO importance",
       .summary = "Leave-one-covariate-out path importance and screening (Cao 2020)",
       .families = with_survival(),
       .traits = importance_traits(),
       .path_pairs = leading_path_pairs},
      declare_loco, prepare_loco);
}

MethodEntry loco_test_entry() {
  return define_method<LocoTestOptions>({.name = "loco-test",
                                         .title = "LOCO test",
                                         .summary = "The LOCO path bootstrap test (Cao 2020)",
                                         .families = every_family(),
                                         .revision = 3,
                                         .traits = {.columns = {Field::statistic, Field::p_value},
                                                    .ranks_by = {Field::p_value},
                                                    .selects_by = {Field::selected}}},
                                        declare_loco_test, prepare_loco_test);
}

}  // namespace hdsim
