#include "methods/loco/loco.h"

#include "engine/adapters/adapters.h"
#include "engine/stopwatch.h"
#include "methods/core/ordering.h"
#include "methods/selection/screening.h"
#include "scenarios/limits.h"

namespace hdsim {
namespace {

constexpr Range kMixing{.low = 0, .high = 1, .with_high = true};

// In a study, methods that differ only in their norm share one computation of the usual three.
template <typename Chosen>
Method sharing_norms(Options& options, const MethodContext& context, Chosen chosen,
                     std::vector<Result> (*function)(const Dataset&, const Chosen&, Seed)) {
  const PathNorm norm = read_norm(options, kT11);
  chosen.norms = {kT11, kT22, kTInfinity};
  Value identity = options.value();
  identity.erase("label");
  if (context.shape.simulated && contains(chosen.norms, norm)) {
    identity.erase("norm");
  } else {
    chosen.norms = {norm};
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

// "n-1" lets one method table serve cells of any size.
std::optional<Index> read_keep(Options& options, const DataShape& shape) {
  const Value* value = options.find("keep");
  if (value != nullptr && value->text == "n-1") return shape.n - 1;
  return options.integer("keep", 1, kMostColumns);
}

Method configure_loco(Options& options, const MethodContext& context) {
  return sharing_norms(
      options, context,
      LocoOptions{.mixing = options.number("mixing", kMixing).value_or(1),
                  .keep = read_keep(options, context.shape),
                  .threshold = options.number("threshold", Range::closed(0, 1)).value_or(0),
                  .permutations = options.integer("permutations", 0, kMostResamples).value_or(0),
                  .confidence = options.number("confidence", Range::open(0, 1)).value_or(0.95)},
      loco);
}

Method configure_loco_test(Options& options, const MethodContext& context) {
  LocoTestOptions chosen{.mixing = options.number("mixing", kMixing).value_or(1),
                         .initial_mixing = options.number("initial_mixing", kMixing).value_or(1),
                         .resamples = options.integer("resamples", 1, kMostResamples).value_or(500),
                         .hypotheses = read_hypotheses(options, context.shape),
                         .with_importance = options.boolean("importance").value_or(false),
                         .fold_weights = options.boolean("fold_weights").value_or(true)};
  // Ranking columns by p-value needs the values themselves, not bounds.
  const bool stop_early =
      options.boolean("stop_early").value_or(context.shape.simulated && !chosen.hypotheses.empty());
  if (stop_early && context.levels.empty())
    options.fail("stop_early", "it needs the significance levels of a study");
  if (stop_early) chosen.decide_at = context.levels;
  Method method = sharing_norms(options, context, chosen, loco_test);
  method.hypotheses = chosen.hypotheses;
  method.uses_levels = stop_early;
  return method;
}

template <Result (*Function)(const Dataset&, const ScreeningOptions&)>
Method configure_screening(Options& options, const MethodContext& context) {
  const ScreeningOptions chosen{
      .keep = read_keep(options, context.shape),
      .utility =
          options
              .choice<MarginalUtility>("utility", {{"correlation", MarginalUtility::correlation},
                                                   {"likelihood", MarginalUtility::likelihood}})
              .value_or(MarginalUtility::correlation),
      .dispersion = options.number("dispersion", Range::positive()),
      .refill = options
                    .choice<ConditionalUtility>("refill",
                                                {{"deviance", ConditionalUtility::deviance},
                                                 {"coefficient", ConditionalUtility::coefficient}})
                    .value_or(ConditionalUtility::deviance)};
  return {.run = [chosen](const Dataset& data, RunContext&) { return Function(data, chosen); }};
}

}  // namespace

std::vector<MethodEntry> loco_methods() {
  const HelpList path = {{"norm", "t11", "t11, t22, tinf, or a table { s, t }"},
                         {"mixing", "1", "below 1, the paths are the elastic net's"}};
  const HelpList screening = {{"keep", "n / log n", "a count, or n-1"},
                              {"utility", "correlation", "marginal correlation or likelihood"}};
  return {
      {"loco",
       "Leave-one-covariate-out path importance and screening (Cao 2020)",
       Serves::any_family,
       configure_loco,
       concatenated({path,
                     {{"keep", "all above the threshold", "a count, or n-1", Field::selected},
                      {"threshold", "0", "of importance", Field::selected},
                      {"permutations", "0", "for intervals of importance"},
                      {"confidence", "0.95", "those intervals' level"}}}),
       {Field::statistic, Field::importance}},
      {"loco-test",
       "The LOCO path bootstrap test (Cao 2020)",
       Serves::any_family,
       configure_loco_test,
       concatenated(
           {path,
            {{"resamples", "500", "bootstrap responses"},
             {"hypothesis", "each column", "linear hypotheses, such as x1=1,x11=0"},
             {"initial_mixing", "1", "below 1, responses come from the adaptive elastic net"},
             {"fold_weights", "true", "each validation fold finds its own adaptive weights"},
             {"importance", "false", "with no hypothesis, also report each column's importance"},
             {"stop_early", "in a simulation, with a hypothesis",
              "stop once every level's decision is settled"}}}),
       {Field::statistic, Field::p_value}},
      {"sis",
       "Sure independence screening (Fan and Lv 2008)",
       Serves::any_family,
       configure_screening<sis>,
       screening,
       {Field::rank, Field::selected}},
      {"isis",
       "Iterated sure independence screening, with SCAD",
       Serves::any_family,
       configure_screening<isis>,
       concatenated({screening,
                     {{"dispersion", "1; estimated if Gaussian", "divides the deviance in BIC"},
                      {"refill", "deviance", "ranks added columns by deviance or coefficient"}}}),
       {Field::rank, Field::selected}},
  };
}

}  // namespace hdsim
