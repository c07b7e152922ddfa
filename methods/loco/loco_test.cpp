#include "methods/loco/loco.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "methods/core/wald.h"
#include "methods/families/family.h"
#include "methods/loco/importance.h"
#include "methods/loco/null_model.h"
#include "methods/loco/path_statistic.h"
#include "methods/loco/refit.h"
#include "methods/loco/reparametrisation.h"
#include "methods/solvers/dispersion.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

/// Counts the bootstrap statistics that reach the observed one.
class Tally {
 public:
  Tally(double observed, const LocoTestOptions& options) : options_(&options), observed_(observed) {
    // Every bootstrap statistic reaches zero.
    if (observed == 0) reached_ = seen_ = options.resamples;
  }

  /// What a bootstrap statistic must reach; zero once that no longer matters.
  [[nodiscard]] double threshold() const { return settled() ? 0 : observed_; }

  void add(bool reaches) {
    if (settled()) return;
    ++seen_;
    if (reaches) ++reached_;
  }

  [[nodiscard]] bool settled() const {
    const Index unseen = options_->resamples - seen_;
    const auto decided = [&](double level) {
      return p_value(reached_) > level || p_value(reached_ + unseen) <= level;
    };
    return unseen == 0 ||
           (!options_->decide_at.empty() &&
            std::all_of(options_->decide_at.begin(), options_->decide_at.end(), decided));
  }

  void report(Result& result, Term term) const {
    const Index row = result.add(std::move(term));
    const Flags flags = result.terms()[row].flags;
    result.set(row, Field::statistic,
               flags.has(Flag::constant) || flags.has(Flag::forced) ? kMissing : observed_);
    result.set(row, Field::p_value, flags.any() ? kMissing : p_value(reached_));
    if (!flags.any() && seen_ < options_->resamples) result.flag(row, Flag::p_value_bound);
  }

 private:
  [[nodiscard]] double p_value(Index reached) const {
    return static_cast<double>(1 + reached) / static_cast<double>(1 + options_->resamples);
  }

  const LocoTestOptions* options_;
  double observed_;
  Index seen_ = 0;
  Index reached_ = 0;
};

struct Test {
  Indices tested;
  std::vector<Tally> tallies;  // One for each norm.
  Flags flags;                 // Why there is no p-value.
  bool short_path = false;     // The path ended before the tested columns could enter.

  [[nodiscard]] bool settled() const {
    return std::all_of(tallies.begin(), tallies.end(),
                       [](const Tally& tally) { return tally.settled(); });
  }

  [[nodiscard]] std::vector<double> thresholds() const {
    std::vector<double> values;
    for (const Tally& tally : tallies) values.push_back(tally.threshold());
    return values;
  }
};

/// Runs tests that share a design and an offset.
class Bootstrap {
 public:
  /// `null_offset` holds the tested columns at their null values. Those of them that are forced are
  /// penalised in the paths all the same, since a column must enter a path to change it.
  Bootstrap(const Design& design, const Dataset& data, const Vector& null_offset,
            const Indices& penalised, const LocoTestOptions& options, Seed seed)
      : data_(&data),
        options_(&options),
        seed_(seed),
        subdesigns_(worker_subdesigns(design)),
        problem_(PenalisedProblem::of(data, mixed_penalty(options.mixing))) {
    problem_.response.add_offset(null_offset);
    if (!data.forced.empty()) problem_.set_factor(penalised, 1, design.columns());
    // Up to this width a knot costs less through the Gram matrix than through the residual.
    if (has_exact_path(problem_) && design.columns() <= std::min<Index>(2 * design.rows(), 1000)) {
      for (Subdesign& all : subdesigns_) all.prepare_gram();
    }
  }

  std::vector<Test> run(const std::vector<Indices>& tested) {
    std::vector<Test> tests(tested.size());
    const Path full = trace_path(subdesigns_[0], problem_);
    const std::vector<bool> enters = entering_columns(full, subdesigns_[0].columns());
    const bool short_path = ends_too_soon(subdesigns_[0], problem_, full);
    parallel_for("columns", std::ssize(tested), [&](Index t, int worker) {
      tests[t].tested = tested[t];
      if (problem_.factor(tested[t][0]) == 0) {
        tests[t].flags.add(Flag::forced);
        tests[t].tallies.assign(options_->norms.size(), Tally(0, *options_));
        return;
      }
      tests[t].short_path = short_path && std::none_of(tested[t].begin(), tested[t].end(),
                                                       [&](Index j) { return enters[j]; });
      for (const double observed :
           statistics(subdesigns_[worker], problem_, full, enters, tested[t])) {
        tests[t].tallies.emplace_back(observed, *options_);
      }
    });
    if (std::all_of(tests.begin(), tests.end(), [](const Test& test) { return test.settled(); }))
      return tests;

    const NullModel model(subdesigns_[0], *data_, *options_, seed_);
    if (problem_.response.family().linear &&
        !leaves_noise(subdesigns_[0].design(), Response(*data_), model.fit().columns)) {
      for (Test& test : tests) test.flags.add(Flag::zero_variance);
      return tests;
    }
    fitted_columns_ = model.fit().columns;
    // Tests that remove the same fitted coefficients have the same responses, and so full paths.
    std::map<Indices, std::vector<Test*>> groups;
    for (Test& test : tests) {
      Indices removed = test.tested;
      std::erase_if(removed, [&](Index j) { return !contains(model.fit().columns, j); });
      if (!test.settled()) groups[removed].push_back(&test);
    }
    const Stage stage("resamples", std::ssize(groups) * options_->resamples);
    for (const auto& [removed, group] : groups)
      resample(model, model.null_predictor(subdesigns_[0], removed, problem_.response), group,
               stage);
    return tests;
  }

  /// The columns of the model that responses were drawn from; nothing if none were needed.
  [[nodiscard]] const std::optional<Indices>& fitted_columns() const { return fitted_columns_; }

 private:
  std::vector<double> statistics(Subdesign& all, const PenalisedProblem& problem, const Path& full,
                                 const std::vector<bool>& enters, const Indices& tested) const {
    if (std::none_of(tested.begin(), tested.end(), [&](Index j) { return enters[j]; }))
      return std::vector<double>(options_->norms.size());
    return loco_statistics(all, problem, full, tested, options_->norms);
  }

  // For each test and norm, whether this response's statistic reaches the observed one.
  std::vector<std::vector<bool>> compare(Subdesign& all, const PenalisedProblem& problem,
                                         const std::vector<Test*>& open, bool share_path) const {
    if (!share_path)
      return {
          statistics_reach(all, problem, open[0]->tested, options_->norms, open[0]->thresholds())};
    const Path full = trace_path(all, problem);
    const std::vector<bool> enters = entering_columns(full, all.columns());
    std::vector<std::vector<bool>> reaches(open.size());
    for (std::size_t t = 0; t < open.size(); ++t) {
      const std::vector<double> values = statistics(all, problem, full, enters, open[t]->tested);
      for (std::size_t k = 0; k < values.size(); ++k)
        reaches[t].push_back(values[k] >= open[t]->tallies[k].threshold());
    }
    return reaches;
  }

  // Tallies take the resamples in order, so where they stop does not depend on the batch size.
  void resample(const NullModel& model, const Vector& predictor, std::vector<Test*> open,
                const Stage& stage) {
    const Index batch = worker_count() == 1 ? 1 : 32 * worker_count();
    const bool share_path = open.size() > 1;
    for (Index first = 0; !open.empty(); first += batch) {
      std::vector<std::vector<std::vector<bool>>> drawn(
          std::min(batch, options_->resamples - first));
      parallel_for(std::ssize(drawn), [&](Index b, int worker) {
        PenalisedProblem problem = problem_;
        problem.response.set_y(
            model.draw(problem.response, predictor, seed_.with("resample").with(first + b)));
        drawn[b] = compare(subdesigns_[worker], problem, open, share_path);
        stage.advance();
      });
      for (const auto& by_test : drawn) {
        for (std::size_t t = 0; t < open.size(); ++t) {
          for (std::size_t k = 0; k < by_test[t].size(); ++k)
            open[t]->tallies[k].add(by_test[t][k]);
        }
      }
      std::erase_if(open, [](const Test* test) { return test->settled(); });
    }
  }

  const Dataset* data_;
  const LocoTestOptions* options_;
  Seed seed_;
  std::vector<Subdesign> subdesigns_;
  PenalisedProblem problem_;
  std::optional<Indices> fitted_columns_;
};

void report(const Test& test, const Design& design, Term term, std::vector<Result>& results) {
  if (std::any_of(test.tested.begin(), test.tested.end(),
                  [&](Index j) { return design.constant(j); }))
    term.flags.add(Flag::constant);
  term.flags.add(test.flags);
  for (std::size_t k = 0; k < results.size(); ++k) {
    test.tallies[k].report(results[k], term);
    if (test.short_path && !term.flags.any())
      results[k].flag(results[k].size() - 1, Flag::short_path);
  }
}

// The bootstrap draws counts whose variance is their mean.
void check_dispersion(const Dataset& data, const Design& design,
                      const std::optional<Indices>& columns, std::vector<Result>& results) {
  for (Result& result : results) {
    if (columns) flag_overdispersion(data, design, *columns, result);
  }
}

void test_each_column(const Dataset& data, const LocoTestOptions& options, Seed seed,
                      std::vector<Result>& results) {
  const Design design(data);
  std::vector<Indices> tested(design.columns());
  for (Index j = 0; j < design.columns(); ++j) tested[j] = {j};
  Bootstrap bootstrap(design, data, {}, {}, options, seed);
  for (const Test& test : bootstrap.run(tested))
    report(test, design, column_term(data, test.tested[0]), results);
  check_dispersion(data, design, bootstrap.fitted_columns(), results);
  for (Result& result : results) {
    if (options.with_importance) add_importance(result, std::nullopt, 0);
    result.note(
        "only columns that enter the path can have p below 1; the p-values are not adjusted for "
        "that screening, or for the number of columns");
  }
}

}  // namespace

std::vector<Result> loco_test(const Dataset& data, const LocoTestOptions& options, Seed seed) {
  validate(data);
  refuse_survival(data, "loco-test");
  require(options.resamples >= 1, "resamples is {}; it must be at least 1", options.resamples);
  if (options.refit) return loco_test_after_screening(data, options, seed);
  validate_initial_fit(data, options);
  std::vector<Result> results(options.norms.size());
  if (options.hypotheses.empty()) test_each_column(data, options, seed, results);
  std::optional<Indices> fitted;
  for (Index h = 0; h < std::ssize(options.hypotheses); ++h) {
    const Hypothesis& hypothesis = options.hypotheses[h];
    validate_columns(data, hypothesis.columns, "a hypothesis");
    const Reparametrisation changed = reparametrise(data.predictors(), hypothesis);
    const Design design(changed.x);
    Vector offset = Vector::Zero(design.rows());
    for (Index r = 0; r < hypothesis.values.size(); ++r) {
      offset.array() += hypothesis.values[r] * (design.column(changed.pivots[r]).array() -
                                                design.scaling(changed.pivots[r]).mean);
    }
    Bootstrap bootstrap(design, data, offset, changed.pivots, options, seed);
    report(bootstrap.run({changed.pivots})[0], design, hypothesis_term(hypothesis, h), results);
    if (bootstrap.fitted_columns())
      fitted = joined(*bootstrap.fitted_columns(), hypothesis.columns);
  }
  if (fitted && family_of(data.family).counts)
    check_dispersion(data, Design(data), fitted, results);
  const auto resamples = static_cast<double>(options.resamples);
  for (Result& result : results) {
    result.note(
        fmt::format("with {} resamples no p-value is below {:.2g}, and one of 0.05 has a Monte "
                    "Carlo error of {:.2g}",
                    options.resamples, 1 / (resamples + 1), std::sqrt(0.05 * 0.95 / resamples)));
    if (options.initial == InitialFit::adaptive_through_origin)
      result.warn(
          "a first fit with no intercept makes the p-values depend on the origin of each "
          "column; do not use it for an analysis");
  }
  return results;
}

}  // namespace hdsim
