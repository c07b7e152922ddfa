#include "engine/run/scoring.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "engine/measures/measure_entry.h"
#include "engine/run/recheck.h"
#include "engine/store/store.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/system/start_error.h"
#include "support/system/stopwatch.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

/// One measure of one series.
struct ScorePlace {
  const CellScore* score = nullptr;
  const Scorer* scorer = nullptr;
  const Series* series = nullptr;
  const PlannedCell* cell = nullptr;
  Index replicates = 0;

  [[nodiscard]] std::string key() const { return score->key_for(*series); }
};

/// The scores that are wanted on one data set.
struct ScoreItem {
  Index replicate = 0;
  std::vector<const ScorePlace*> places{};
};

std::vector<ScorePlace> score_places(const Plan& plan) {
  std::vector<ScorePlace> places;
  for (std::size_t c = 0; c < plan.cells.size(); ++c) {
    const CellOutline& cell = plan.outline.cells[c];
    for (std::size_t s = 0; s < cell.series.size(); ++s) {
      for (std::size_t k = 0; k < cell.scores.size(); ++k) {
        if (!judges_predictions(cell.scores[k].name) || plan.cells[c].methods[s].predicts)
          places.push_back({&cell.scores[k], &plan.cells[c].scorers[k], &cell.series[s],
                            &plan.cells[c], cell.replicates});
      }
    }
  }
  return places;
}

// The parts of a measure called "loss" become "loss.l1" and so on.
Result named_scores(const std::string& name, const Scores& scores) {
  Result result;
  for (std::size_t k = 0; k < scores.values.size(); ++k) {
    const std::string part =
        k < scores.names.size() && scores.names[k] != name ? scores.names[k] : "";
    const std::string whole = part.empty() ? name : name + '.' + part;
    if (scores.values.size() > 1 &&
        (scores.names.empty() || std::ranges::count(scores.names, scores.names[k]) > 1))
      throw FitError(fmt::format("it gave {} numbers without a different name for each",
                                 scores.values.size()));
    if (std::isinf(scores.values[k]))
      throw FitError(fmt::format("it gave {} as {}", scores.values[k], whole));
    result.set_extra({whole, Extra::Of::fit, {scores.values[k]}});
  }
  for (const std::string& warning : scores.warnings) result.warn(warning);
  return result;
}

// `fits` has the stored fit of each of the item's places.
std::vector<Outcome> score_item(const Plan& plan, const ScoreItem& item,
                                const std::vector<StoredOutcome>& fits) {
  const Scenario& scenario = plan.scenarios[item.places[0]->cell->scenario];
  Sample sample = scenario.generate_view(item.replicate);
  const std::vector<std::string> names = scenario.stored_names();
  std::vector<Outcome> outcomes;
  for (const ScorePlace* place : item.places) {
    const Index test_n = place->cell->test_n;
    if (sample.test.rows() != test_n)
      sample.test = test_n > 0 ? sample.draw_test_rows(test_n) : Dataset();
    const Result result = fits[outcomes.size()].decoded().result;
    ScoreRequest request{
        &sample, &result, {}, scenario.replicate_seed(item.replicate).with("measure")};
    for (const std::string& name : place->series->traits.offset)
      request.offset.push_back(position_of(names, name));
    Outcome& outcome = outcomes.emplace_back(Outcome{.replicate = item.replicate});
    try {
      outcome.result = named_scores(place->score->name, place->scorer->score(request));
    } catch (const FitError& error) {
      outcome.failure = error.what();
    } catch (const StartError& error) {
      outcome.failure = error.what();
    }
  }
  return outcomes;
}

// A store serves one thread, so each batch's fits are read before its data sets are shared out.
void score_items(const Plan& plan, const std::vector<ScoreItem>& items, const Store& store,
                 const std::function<void(const ScorePlace&, const Outcome&)>& take) {
  const Stage stage("data sets scored", std::ssize(items));
  const Index batch = 16 * static_cast<Index>(worker_count());
  for (Index first = 0; first < std::ssize(items); first += batch) {
    const Index count = std::min(batch, std::ssize(items) - first);
    std::vector<std::vector<StoredOutcome>> fits(count);
    for (Index k = 0; k < count; ++k) {
      for (const ScorePlace* place : items[first + k].places)
        fits[k].push_back(
            store.find(place->series->key, items[first + k].replicate).value_or(StoredOutcome()));
    }
    std::vector<std::vector<Outcome>> outcomes(count);
    parallel_for(count, [&](Index k, int /*worker*/) {
      outcomes[k] = score_item(plan, items[first + k], fits[k]);
      stage.advance();
    });
    for (Index k = 0; k < count; ++k) {
      for (std::size_t s = 0; s < outcomes[k].size(); ++s)
        take(*items[first + k].places[s], outcomes[k][s]);
    }
  }
}

// A failed score goes too, since its cause may have been cured.
Discards outdated_scores(const Plan& plan, const std::vector<ScorePlace>& places,
                         const Store& store, bool rechecks) {
  std::set<std::pair<std::string, std::string>> chosen;
  std::vector<ScoreItem> items;
  for (const ScorePlace& place : places) {
    if (!rechecks || judges_predictions(place.score->name)) continue;
    const Indices stored = store.succeeded(place.key(), kMostReplicates);
    if (!stored.empty() && chosen.emplace(place.score->name, place.series->label).second)
      items.push_back({stored[0], {&place}});
  }
  std::set<std::string> changed;
  score_items(plan, items, store, [&](const ScorePlace& place, const Outcome& now) {
    const StoredOutcome before = store.find(place.key(), now.replicate).value_or(StoredOutcome());
    if (!first_difference(before.decoded(), now).empty()) changed.insert(place.score->name);
  });
  Discards discards;
  for (const ScorePlace& place : places)
    (changed.contains(place.score->name) ? discards.whole : discards.failures).insert(place.key());
  return discards;
}

std::vector<ScoreItem> unscored_items(const std::vector<ScorePlace>& places,
                                      const RunFilter& filter, const Store& store) {
  std::map<std::pair<Index, Index>, std::vector<const ScorePlace*>> by_data;
  std::map<std::string, Index> covered;
  for (const ScorePlace& place : places) {
    if (!filter.methods.empty() && !contains(filter.methods, place.series->label)) continue;
    const Indices done = store.finished(place.key(), place.replicates);
    Index& last = covered[place.key()];
    for (const Index replicate : store.succeeded(place.series->key, place.replicates)) {
      if (replicate > last && !std::ranges::binary_search(done, replicate))
        by_data[{replicate, place.cell->scenario}].push_back(&place);
    }
    last = std::max(last, place.replicates);
  }
  std::vector<ScoreItem> items;
  for (auto& [data, wanted] : by_data) items.push_back({data.first, std::move(wanted)});
  return items;
}

/// Counts what each measure said, and keeps its first failure and its first warning.
class ScoreTroubles {
 public:
  void add(const ScorePlace& place, const Outcome& outcome) {
    const std::string& name = place.score->name;
    ++tried_[name];
    if (outcome.failure.empty() && outcome.result.typed_notes().empty()) return;
    auto& [count, first] = found_[{name, !outcome.failure.empty()}];
    if (count++ > 0) return;
    first = fmt::format(
        "first on replicate {} of '{}': {}", outcome.replicate, place.series->label,
        outcome.failure.empty() ? outcome.result.typed_notes()[0].text : outcome.failure);
  }

  [[nodiscard]] std::vector<std::string> lines() const {
    std::vector<std::string> lines;
    for (const auto& [kind, trouble] : found_) {
      const auto& [name, failed] = kind;
      lines.push_back(fmt::format(
          "the measure '{}' {} on {} of {} fits, {}{}", name, failed ? "failed" : "warned",
          trouble.first, tried_.at(name), shortened(trouble.second, 400),
          failed ? ". The fits are kept, and the next run scores them again" : ""));
    }
    return lines;
  }

 private:
  std::map<std::string, Index> tried_;
  std::map<std::pair<std::string, bool>, std::pair<Index, std::string>> found_;
};

}  // namespace

std::vector<std::string> score_fits(const Plan& plan, const RunFilter& filter, Store& store,
                                    const Execution& execution, bool rechecks) {
  const std::vector<ScorePlace> places = score_places(plan);
  if (places.empty()) return {};
  ScoreTroubles troubles;
  std::vector<StoredOutcome> waiting;
  const auto work = [&] {
    store.discard(outdated_scores(plan, places, store, rechecks));
    Stopwatch since_saving;
    score_items(plan, unscored_items(places, filter, store), store,
                [&](const ScorePlace& place, const Outcome& outcome) {
                  troubles.add(place, outcome);
                  waiting.push_back(StoredOutcome::of(place.key(), outcome));
                  if (since_saving.seconds() < 1) return;
                  store.append(std::exchange(waiting, {}));
                  since_saving = {};
                });
    store.append(waiting);
  };
  execute(execution, work);
  return troubles.lines();
}

}  // namespace hdsim
