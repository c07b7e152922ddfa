#include "engine/measures/series_summary.h"

#include <cmath>
#include <unordered_map>

#include "engine/measures/definitions.h"
#include "engine/measures/roc.h"
#include "engine/measures/targets.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

void count_outcome(const Outcome& outcome, SeriesSummary& summary) {
  constexpr std::size_t kMostMessages = 20;
  ++summary.finished;
  for (const Term& term : outcome.result.terms()) {
    for (int code = 0; code < kFlagCount && term.flags.any(); ++code) {
      if (term.flags.has(static_cast<Flag>(code))) ++summary.flags[static_cast<Flag>(code)];
    }
  }
  if (outcome.failure.empty()) return;
  ++summary.failed;
  auto& failures = summary.failures;
  const auto with_message = [&](const std::string& message) {
    return std::find_if(failures.begin(), failures.end(),
                        [&](const FailureCount& failure) { return failure.message == message; });
  };
  const std::string message =
      with_message(outcome.failure) != failures.end() || failures.size() < kMostMessages
          ? outcome.failure
          : "other messages";
  if (with_message(message) == failures.end()) failures.push_back({message, 0, outcome.replicate});
  ++with_message(message)->count;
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

// A user's method may drop a field when it has nothing to say, and that replicate still counts.
void declare_fields(FieldSet fields, Result& result) {
  for (int code = 0; code < kFieldCount; ++code) {
    if ((fields & field_bit(static_cast<Field>(code))) != 0)
      result.declare(static_cast<Field>(code));
  }
}

/// The second pass: each measure of each target, replicate by replicate.
class MeasureSheet {
 public:
  MeasureSheet(const TermCatalogue& catalogue, const StudySettings& settings,
               const CellOutline& cell, const Series& series, Index last)
      : catalogue_(&catalogue),
        settings_(&settings),
        traits_(&series.traits),
        definitions_(term_measures(settings)),
        targets_(choose_targets(catalogue, settings, cell)),
        grid_(roc_grid()),
        roc_(grid_.size()) {
    mark_partial_groups(targets_, catalogue, cell, series);
    for (const Target& target : targets_) {
      auto& lines = lines_.emplace_back();
      for (const TermMeasure& definition : definitions_) {
        if (measure_applies(definition, target, catalogue))
          lines.push_back({&definition, std::vector<double>(last, kMissing)});
      }
    }
    for (const SetMeasure& definition : catalogue.set_measures)
      set_lines_.push_back({&definition, std::vector<double>(last, kMissing)});
  }

  void add(const Outcome& outcome, SeriesSummary& summary) {
    const Result& result = outcome.result;
    const Indices rows = catalogue_->rows_in(result);
    std::vector<const ErrorMoments*> moments(result.size());
    for (std::size_t id = 0; id < rows.size(); ++id) {
      if (rows[id] >= 0) moments[rows[id]] = &catalogue_->entries[id].moments;
    }
    const ReplicateView view(result, std::move(moments), *settings_, *traits_);
    for (std::size_t t = 0; t < targets_.size(); ++t) {
      const Indices members = targets_[t].rows(view, rows);
      for (auto& line : lines_[t])
        line.add(outcome.replicate, replicate_value(*line.definition, view, members),
                 members.size());
      if (targets_[t].single && !members.empty() && result.has(Field::p_value))
        add_test(view, members[0], summary);
    }
    for (auto& line : set_lines_) {
      const Indices& all = view.candidates();
      const auto count = std::count_if(all.begin(), all.end(), [&](Index row) {
        return line.definition->term == "all" || view.get(row, Field::null_true) == 0;
      });
      line.add(outcome.replicate, {line.definition->value(view), static_cast<double>(count)},
               count);
    }
    if (catalogue_->has_bounds) return;
    const std::vector<RocCorner> corners = roc_corners(result, *traits_);
    for (std::size_t g = 0; g < grid_.size() && !corners.empty(); ++g)
      roc_[g].add(true_positive_rate_at(corners, grid_[g]), kMissing);
  }

  void finish(SeriesSummary& summary) {
    for (std::size_t t = 0; t < targets_.size(); ++t) {
      const Target& target = targets_[t];
      for (auto& line : lines_[t]) {
        Measured measured =
            mean_of(target, line, line.definition->indicator && target.single, summary);
        if (line.definition->from_moments != nullptr)
          use_moments(*line.definition, target, measured);
        summary.measures.push_back(std::move(measured));
      }
    }
    for (auto& line : set_lines_) {
      const auto group = std::find_if(targets_.begin(), targets_.end(), [&](const Target& target) {
        return !target.single && target.name == line.definition->term;
      });
      summary.measures.push_back(mean_of(*group, line, line.definition->indicator, summary));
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
  template <typename Definition>
  struct Line {
    void add(Index replicate, GroupMean value, std::size_t group_size) {
      values[replicate - 1] = value.mean;
      if (std::isnan(value.mean)) return;
      terms += value.count;
      group_terms += static_cast<double>(group_size);
    }

    const Definition* definition;
    std::vector<double> values;
    double terms = 0;
    double group_terms = 0;
  };

  // For a function of moments, its value with this replicate left out.
  static GroupMean replicate_value(const TermMeasure& definition, const ReplicateView& view,
                                   const Indices& members) {
    if (definition.value)
      return mean_over(members, [&](Index row) { return definition.value(view, row); });
    const double count = mean_over(members, [&](Index row) { return view.error(row); }).count;
    if (count == 0) return {};
    const GroupMean left_out = mean_over(members, [&](Index row) {
      return definition.from_moments(
          view.moments(row).without(view.error(row), view.get(row, Field::se)));
    });
    // Infinity still counts the replicate as used, where too few are left for a jackknife.
    return {std::isnan(left_out.mean) ? kInfinity : left_out.mean, count};
  }

  static void add_test(const ReplicateView& view, Index row, SeriesSummary& summary) {
    if (std::isnan(view.p_value(row))) return;
    TermTests& tests = summary.tests[view.result().terms()[row].name];
    tests.null_true = view.get(row, Field::null_true) == 1;
    tests.p_values.push_back(view.p_value(row));
  }

  template <typename Definition>
  static Measured mean_of(const Target& target, Line<Definition>& line, bool binomial,
                          const SeriesSummary& summary) {
    const auto [mean, mcse, count] = mean_and_error(line.values);
    const auto used = static_cast<double>(count);
    return {.term = target.name,
            .measure = line.definition->name,
            .value = mean,
            .mcse = binomial ? std::sqrt(mean * (1 - mean) / static_cast<double>(count)) : mcse,
            .replicates = count,
            .failed = summary.finished - count,
            .failed_fits = summary.failed,
            .terms = count > 0 ? line.terms / used : 0,
            .group_terms = target.part != 0 ? target.whole : line.group_terms / used,
            .part = target.part,
            .binomial = binomial,
            .single = target.single,
            .by_replicate = std::move(line.values)};
  }

  void use_moments(const TermMeasure& definition, const Target& target, Measured& measured) const {
    const auto others = static_cast<double>(measured.replicates - 1);
    measured.value = mean_over(target.entries, [&](Index id) {
                       return definition.from_moments(catalogue_->entries[id].moments);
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
  std::vector<TermMeasure> definitions_;
  std::vector<Target> targets_;
  std::vector<std::vector<Line<TermMeasure>>> lines_;
  std::vector<Line<SetMeasure>> set_lines_;
  std::vector<double> grid_;
  std::vector<ErrorMoments> roc_;
};

}  // namespace

bool SeriesSummary::tested_nothing() const {
  const Measured* missing = find("all", "no_p_value");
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
  std::vector<double> seconds;
  for (const Index replicate : replicates) {
    check_cancelled();
    const Outcome outcome = store.find(series.key, replicate)->decoded();
    count_outcome(outcome, summary);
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
      declare_fields(catalogue.fields, outcome.result);
      if (outcome.failure.empty()) sheet.add(outcome, summary);
    }
    sheet.finish(summary);
  }
  const double rate = static_cast<double>(summary.failed) / static_cast<double>(summary.finished);
  if (summary.failed > 0) {
    summary.measures.push_back(
        {.term = "all",
         .measure = "failure_rate",
         .value = rate,
         .mcse = std::sqrt(rate * (1 - rate) / static_cast<double>(summary.finished)),
         .replicates = summary.finished,
         .failed = summary.failed,
         .binomial = true});
  }
  return summary;
}

}  // namespace hdsim
