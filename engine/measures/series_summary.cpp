#include "engine/measures/series_summary.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "engine/measures/measure_entry.h"
#include "engine/measures/roc.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

void count_message(std::string message, Index replicate, std::vector<MessageCount>& counts) {
  constexpr std::size_t kMostMessages = 20;
  const auto known = [&] { return std::ranges::find(counts, message, &MessageCount::message); };
  if (known() == counts.end() && counts.size() >= kMostMessages) message = "other messages";
  if (known() == counts.end()) counts.push_back({message, 0, replicate});
  ++known()->count;
}

void count_outcome(const Outcome& outcome, SeriesSummary& summary) {
  ++summary.finished;
  for (const Term& term : outcome.result.terms()) {
    for (int code = 0; code < kFlagCount && term.flags.any(); ++code) {
      if (term.flags.has(static_cast<Flag>(code))) ++summary.flags[static_cast<Flag>(code)];
    }
  }
  std::set<std::string> warnings;
  for (const Note& note : outcome.result.typed_notes()) {
    if (note.kind == Note::Kind::warning) warnings.insert(note.text);
  }
  for (const std::string& warning : warnings)
    count_message(warning, outcome.replicate, summary.warnings);
  summary.warned += warnings.empty() ? 0 : 1;
  if (outcome.failure.empty()) return;
  ++summary.failed;
  count_message(outcome.failure, outcome.replicate, summary.failures);
}

void add_mishap_rate(const char* measure, Index count, SeriesSummary& summary) {
  if (count == 0) return;
  const double rate = static_cast<double>(count) / static_cast<double>(summary.finished);
  summary.measures.push_back(
      {.term = kAll,
       .measure = measure,
       .value = rate,
       .mcse = std::sqrt(rate * (1 - rate) / static_cast<double>(summary.finished)),
       .replicates = summary.finished,
       .failed = summary.failed,
       .failed_fits = summary.failed,
       .binomial = true});
}

// Real data have no truth, so the method's own numbers stand as the measures.
void report_values(const Result& result, SeriesSummary& summary) {
  for (Index row = 0; row < result.size(); ++row) {
    for (const auto& [field, values] : result.fields()) {
      if (std::isnan(values[row]) && !result.terms()[row].flags.any()) continue;
      const Index missing = std::isnan(values[row]) ? 1 : 0;
      summary.measures.push_back({.term = result.terms()[row].name,
                                  .measure = std::string(field_name(field)),
                                  .value = values[row],
                                  .replicates = 1 - missing,
                                  .failed = missing,
                                  .single = true});
    }
  }
}

/// The scores, and a method's own numbers for the whole fit, replicate by replicate.
class FitNumbers {
 public:
  void add(const Outcome& outcome, Index last) {
    for (const Extra& extra : outcome.result.extras()) {
      if (extra.of != Extra::Of::fit) continue;
      if (!contains(names_, extra.name)) {
        names_.push_back(extra.name);
        values_.emplace_back(last, kMissing);
      }
      values_[position_of(names_, extra.name)][outcome.replicate - 1] = extra.values[0];
    }
  }

  void finish(const StudySettings& settings, SeriesSummary& summary) {
    for (std::size_t k = 0; k < names_.size(); ++k) {
      const auto [mean, mcse, count] = mean_and_error(values_[k]);
      const OwnMeasureSettings* own = settings.own_measure(names_[k]);
      std::erase_if(summary.measures,
                    [&](const Measured& measured) { return measured.measure == names_[k]; });
      summary.measures.push_back({.term = kAll,
                                  .measure = names_[k],
                                  .value = mean,
                                  .mcse = mcse,
                                  .replicates = count,
                                  .failed = summary.finished - count,
                                  .failed_fits = summary.failed,
                                  .nominal = own != nullptr ? own->nominal : kMissing,
                                  .at_least = own != nullptr && own->better == "higher",
                                  .by_replicate = std::move(values_[k])});
    }
  }

 private:
  std::vector<std::string> names_;
  std::vector<std::vector<double>> values_;
};

struct GroupMean {
  double mean = kMissing;
  /// Of the members that gave a value.
  double count = 0;
};

template <typename Value>
GroupMean mean_over(const Indices& members, const Value& value) {
  double sum = 0;
  double count = 0;
  for (const Index member : members) {
    const double own = value(member);
    if (std::isnan(own)) continue;
    sum += own;
    ++count;
  }
  return {sum / count, count};
}

/// The second pass: each measure of each target, replicate by replicate.
class MeasureSheet {
 public:
  MeasureSheet(const TermCatalogue& catalogue, const StudySettings& settings,
               const CellOutline& cell, const Series& series, Index last)
      : catalogue_(&catalogue),
        settings_(&settings),
        traits_(&series.traits),
        measures_(measures_of(settings)),
        targets_(choose_targets(catalogue, settings, cell, series)),
        grid_(roc_grid()),
        roc_(grid_.size()) {
    for (const std::string& name : catalogue.extras_of_terms)
      measures_.push_back(measure_named(name));
    for (const Target& target : targets_) {
      auto& lines = lines_.emplace_back();
      for (const Measure& measure : measures_) {
        if (applies(measure, target)) lines.push_back({&measure, std::vector(last, kMissing)});
      }
    }
  }

  void add(const Outcome& outcome, SeriesSummary& summary) {
    const Result& result = outcome.result;
    const Indices rows = catalogue_->rows_in(result);
    std::vector<const ErrorMoments*> moments(result.size());
    std::vector<bool> free(result.size());
    for (std::size_t id = 0; id < rows.size(); ++id) {
      if (rows[id] < 0) continue;
      moments[rows[id]] = &catalogue_->entries[id].moments;
      free[rows[id]] = catalogue_->entries[id].free;
    }
    const ReplicateView view(result, std::move(moments), *settings_, *traits_);
    for (std::size_t t = 0; t < targets_.size(); ++t) {
      // The members, in the order of the values of Counted.
      std::array<Indices, 3> members;
      members.fill(targets_[t].rows(view, rows));
      std::erase_if(members[1],
                    [&](Index row) { return !free[row] && std::isnan(view.p_value(row)); });
      std::erase_if(members[2], [&](Index row) { return !free[row]; });
      for (Line& line : lines_[t]) {
        const Indices& counted = members.at(static_cast<std::size_t>((*line.measure)->counted));
        line.add(outcome.replicate, replicate_value(*line.measure, view, counted), counted.size());
      }
      if (targets_[t].single && !members[1].empty() && result.has(Field::p_value))
        add_test(view, members[1][0], targets_[t].name, summary);
    }
    if (catalogue_->has_bounds) return;
    const std::vector<RocCorner> corners = roc_corners(result, *traits_);
    for (std::size_t g = 0; g < grid_.size() && !corners.empty(); ++g)
      roc_[g].add(true_positive_rate_at(corners, grid_[g]), kMissing);
  }

  void finish(SeriesSummary& summary) {
    for (std::size_t t = 0; t < targets_.size(); ++t) {
      for (Line& line : lines_[t]) summary.measures.push_back(measured(targets_[t], line, summary));
    }
    for (const ErrorMoments& point : roc_) {
      if (point.count > 0)
        summary.roc.push_back({point.mean,
                               std::sqrt(point.squares / (point.count - 1) / point.count),
                               static_cast<Index>(point.count)});
    }
    if (summary.flags.contains(Flag::p_value_bound)) {
      for (auto& [term, tests] : summary.tests) tests.p_values.clear();
    }
  }

 private:
  struct Line {
    void add(Index replicate, GroupMean value, std::size_t group_size) {
      values[replicate - 1] = value.mean;
      if (std::isnan(value.mean)) return;
      terms += value.count;
      group_terms += static_cast<double>(group_size);
    }

    const Measure* measure;
    std::vector<double> values;
    double terms = 0;
    double group_terms = 0;
  };

  [[nodiscard]] MeasureScope scope_of(const Measure& measure, const Target& target) const {
    return {measure, target, *catalogue_, *traits_, *settings_};
  }

  [[nodiscard]] bool applies(const Measure& measure, const Target& target) const {
    if (measure->applies == nullptr) return false;
    if (measure->of_fit != nullptr && target.name != measure->fit_group) return false;
    const MeasureScope scope = scope_of(measure, target);
    const bool counts_some =
        measure->counted == Counted::all || scope.any(&TermCatalogue::Entry::free) ||
        (measure->counted == Counted::tested && scope.any(&TermCatalogue::Entry::ever_tested));
    return counts_some && measure->applies(scope);
  }

  // For a function of moments, this is its value with the replicate left out.
  static GroupMean replicate_value(const Measure& measure, const ReplicateView& view,
                                   const Indices& members) {
    if (measure->of_fit != nullptr)
      return {measure->of_fit(view), static_cast<double>(members.size())};
    if (measure->of_term != nullptr)
      return mean_over(members, [&](Index row) { return measure->of_term(view, row, measure); });
    const double count = mean_over(members, [&](Index row) { return view.error(row); }).count;
    if (count == 0) return {};
    const GroupMean left_out = mean_over(members, [&](Index row) {
      return measure->of_moments(
          view.moments(row).without(view.error(row), view.get(row, Field::se)));
    });
    // Infinity still counts the replicate as used, where too few are left for a jackknife.
    return {std::isnan(left_out.mean) ? kInfinity : left_out.mean, count};
  }

  static void add_test(const ReplicateView& view, Index row, const std::string& name,
                       SeriesSummary& summary) {
    if (std::isnan(view.p_value(row))) return;
    TermTests& tests = summary.tests[name];
    tests.null_true = tests.null_true && view.get(row, Field::null_true) == 1;
    tests.null_false = tests.null_false && view.get(row, Field::null_true) == 0;
    tests.forced = view.traits().is_forced(view.result().terms()[row]);
    tests.p_values.push_back(view.p_value(row));
  }

  [[nodiscard]] Measured measured(const Target& target, Line& line,
                                  const SeriesSummary& summary) const {
    const Measure& measure = *line.measure;
    const MeasureScope scope = scope_of(measure, target);
    const auto [mean, mcse, count] = mean_and_error(line.values);
    const auto used = static_cast<double>(count);
    const bool binomial = measure->indicator && (target.single || measure->of_fit != nullptr);
    Measured found{.term = target.name,
                   .measure = measure.name,
                   .value = mean,
                   .mcse = binomial ? std::sqrt(mean * (1 - mean) / used) : mcse,
                   .replicates = count,
                   .failed = summary.finished - count,
                   .failed_fits = summary.failed,
                   .terms = count > 0 ? line.terms / used : 0,
                   .group_terms = target.part != 0 ? target.whole : line.group_terms / used,
                   .part = target.part,
                   .binomial = binomial,
                   .single = target.single,
                   .nominal = measure->nominal != nullptr ? measure->nominal(scope) : kMissing,
                   .basis = measure->basis != nullptr ? measure->basis(scope) : "",
                   .of_tests = measure->rests_on_tests != nullptr && measure->rests_on_tests(scope),
                   .by_replicate = std::move(line.values)};
    if (measure->of_moments != nullptr) use_moments(measure, target, found);
    return found;
  }

  void use_moments(const Measure& measure, const Target& target, Measured& measured) const {
    const auto others = static_cast<double>(measured.replicates - 1);
    measured.value = mean_over(target.entries, [&](Index id) {
                       return measure->of_moments(catalogue_->entries[id].moments);
                     }).mean;
    measured.mcse = target.single && measured.measure == "empirical_se"
                        ? measured.value / std::sqrt(2 * others)
                        : measured.mcse * others;
    if (!std::isfinite(measured.value)) measured.value = measured.mcse = kMissing;
    measured.by_replicate = {};
  }

  const TermCatalogue* catalogue_;
  const StudySettings* settings_;
  const MethodTraits* traits_;
  std::vector<Measure> measures_;
  std::vector<Target> targets_;
  std::vector<std::vector<Line>> lines_;
  std::vector<double> grid_;
  std::vector<ErrorMoments> roc_;
};

}  // namespace

bool SeriesSummary::tested_nothing() const {
  const Measured* missing = find(kAll, "no_p_value");
  return missing != nullptr && missing->value == 1;
}

const Measured* SeriesSummary::find(const std::string& term, const std::string& measure) const {
  const auto found = std::find_if(measures.begin(), measures.end(), [&](const Measured& measured) {
    return measured.term == term && measured.measure == measure;
  });
  return found != measures.end() ? &*found : nullptr;
}

SeriesSummary summarise_series(const Store& store, const StudySettings& settings,
                               const CellOutline& cell, const Series& series) {
  SeriesSummary summary{.label = series.label};
  // Fixed now, in case a running study adds more between the two passes.
  const Indices replicates = store.finished(series.key, cell.replicates);
  if (replicates.empty()) return summary;
  TermCatalogue catalogue;
  FitNumbers numbers;
  std::vector<double> seconds;
  for (const Index replicate : replicates) {
    check_cancelled();
    const Outcome outcome =
        store.scored(cell, series, store.find(series.key, replicate)->decoded(),
                     [&](const std::string& name, const std::string& message) {
                       ++summary.unscored.try_emplace(name, MessageCount{message, 0, replicate})
                             .first->second.count;
                     });
    count_outcome(outcome, summary);
    numbers.add(outcome, replicates.back());
    seconds.push_back(outcome.seconds);
    if (!outcome.failure.empty()) continue;
    if (cell.simulated) catalogue.add(outcome.result, series.traits);
    if (!cell.simulated) report_values(outcome.result, summary);
  }
  summary.seconds = mean_and_error(seconds);
  if (cell.simulated) {
    MeasureSheet sheet(catalogue, settings, cell, series, replicates.back());
    for (const Index replicate : replicates) {
      check_cancelled();
      Outcome outcome = store.find(series.key, replicate)->decoded();
      // A user's method may drop a field when it has nothing to say, and that replicate counts too.
      for (const Field field : catalogue.fields) outcome.result.declare(field);
      if (outcome.failure.empty()) sheet.add(outcome, summary);
    }
    sheet.finish(summary);
  }
  numbers.finish(settings, summary);
  add_mishap_rate("failure_rate", summary.failed, summary);
  add_mishap_rate("warning_rate", summary.warned, summary);
  return summary;
}

}  // namespace hdsim
