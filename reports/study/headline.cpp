#include "reports/study/headline.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "reports/study/wording.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// Hypotheses and swept coefficients are what a study is about; failing those, its groups.
std::vector<std::string> usual_terms(const Summary& summary) {
  std::vector<std::string> terms;
  const auto add = [&](const std::string& term) {
    if (!contains(terms, term)) terms.push_back(term);
  };
  constexpr std::string_view kCoefficient = "data.coefficients.";
  for (const std::string& key : summary.outline.swept_keys) {
    if (key.starts_with(kCoefficient))
      add(summary_name({.name = key.substr(kCoefficient.size())}, summary.outline.cells[0]));
  }
  for (const CellSummary& cell : summary.cells) {
    for (const SeriesSummary& series : cell.series) {
      for (const auto& [term, tests] : series.tests) {
        if (series.find(term, "fdr_selection") == nullptr && !tests.forced && term != "intercept")
          add(term);
      }
    }
  }
  for (const CellOutline& cell : summary.outline.cells) {
    for (const auto& group : cell.groups) add(group.first);
  }
  for (const char* group : {kSignals, kNoise, kAll}) add(group);
  return terms;
}

// With no measure, any promise will do.
bool some_method_promises(const Outline& outline, const std::string& measure = "") {
  return std::ranges::any_of(outline.cells, [&](const CellOutline& cell) {
    return std::ranges::any_of(cell.series, [&](const Series& series) {
      const std::string& promised = series.traits.promise.measure;
      return measure.empty() ? !promised.empty() : promised == measure;
    });
  });
}

int prominence_of(const Measure& measure, bool promises) {
  return promises ? measure->prominence.second : measure->prominence.first;
}

std::vector<std::string> shown_measures(const Outline& outline) {
  const StudySettings& settings = outline.settings;
  const bool promises = some_method_promises(outline);
  std::vector<std::string> names = settings.report.measures;
  // An audit names its measures before it knows what its methods promise.
  if (settings.report.audit && promises) {
    names.insert(names.end(), {"set_fwer", "covered"});
    if (some_method_promises(outline, "fdr") || some_method_promises(outline, "false_selections"))
      names.insert(names.begin(), {"fdr", "false_selections", "discovered"});
  }
  if (!names.empty()) return names;
  for (const Measure& measure : measures_of(settings)) {
    // The family-wise rate is shown unasked where it is what some method's selection promises.
    if ((prominence_of(measure, promises) > 0 || some_method_promises(outline, measure.name)) &&
        (std::isnan(measure.level) || measure.level == settings.levels[0]))
      names.push_back(measure.name);
  }
  return names;
}

// The measures whose names hdsim does not know, in the order in which they first appear.
std::vector<std::string> own_measures_in(const Summary& summary) {
  std::vector<std::string> names;
  for (const CellSummary& cell : summary.cells) {
    for (const SeriesSummary& series : cell.series) {
      for (const Measured& measured : series.measures) {
        if (!contains(names, measured.measure)) names.push_back(measured.measure);
      }
    }
  }
  std::erase_if(names, [](const std::string& name) { return !measure_named(name)->key.empty(); });
  return names;
}

bool is_part_of(const std::string& measure, const std::string& whole) {
  return measure == whole || measure.starts_with(whole + '.');
}

// A measure that is asked for stands for all its parts. If none is asked for, all of a user's own
// are shown.
std::vector<std::string> with_own_measures(const std::vector<std::string>& names,
                                           const Summary& summary) {
  const std::vector<std::string> own = own_measures_in(summary);
  std::vector<std::string> all;
  for (const std::string& name : names) {
    all.push_back(name);
    std::ranges::copy_if(own, std::back_inserter(all), [&](const std::string& part) {
      return part != name && is_part_of(part, name);
    });
  }
  if (summary.outline.settings.report.measures.empty())
    all.insert(all.end(), own.begin(), own.end());
  return all;
}

}  // namespace

std::vector<std::string> describe_absent_measures(const Summary& summary) {
  std::vector<std::string> lines;
  const std::vector<std::string> present = own_measures_in(summary);
  for (const std::string& name : summary.outline.settings.report.measures) {
    if (is_free_name(name) && std::ranges::none_of(present, [&](const std::string& own) {
          return is_part_of(own, name);
        }))
      lines.push_back(fmt::format("the report asks for the measure '{}', which no fit has", name));
  }
  return lines;
}

std::vector<Headline> headlines(const Summary& summary) {
  const StudySettings& settings = summary.outline.settings;
  std::set<std::pair<std::string, std::string>> present;
  for (const CellSummary& cell : summary.cells) {
    for (const SeriesSummary& series : cell.series) {
      for (const Measured& measured : series.measures)
        present.emplace(measured.term, measured.measure);
    }
  }
  const bool chosen = !settings.report.measures.empty();
  const std::vector<std::string> measures =
      with_own_measures(shown_measures(summary.outline), summary);
  std::vector<Headline> found;
  for (const std::string& term :
       settings.report.terms.empty() ? usual_terms(summary) : settings.report.terms) {
    for (const std::string& measure : measures) {
      const std::string kind = measure.starts_with("absolute_bias") ? "bias" : measure;
      const bool has_parts = present.contains({kNoise, kind}) || present.contains({kSignals, kind});
      // Over all columns, the share rejected is neither a power nor an error rate.
      const bool redundant =
          term == kAll && has_parts &&
          (settings.report.terms.empty() || (settings.report.audit && measure != "fwer"));
      // Biases of opposite signs cancel in a group's mean.
      const bool misleading =
          !chosen && ((measure == "bias" && present.contains({term, "absolute_bias"})) ||
                      ((measure == "discovered" || measure == "covered") && term == kNoise));
      if (present.contains({term, measure}) && !redundant && !misleading &&
          !contains(found, Headline{term, measure}))
        found.push_back({term, measure});
    }
  }
  // A label such as "Power" cannot stand for all the terms as well as for the signals.
  const Wording words(summary);
  std::erase_if(found, [&, all = found](const Headline& headline) {
    const Headline of_signals{kSignals, headline.measure};
    return headline.term == kAll && contains(all, of_signals) &&
           words.headline(headline) == words.headline(of_signals);
  });
  return found;
}

std::vector<Headline> key_headlines(const Summary& summary, const std::vector<Headline>& shown) {
  constexpr std::size_t kMost = 4;
  const bool promises = some_method_promises(summary.outline);
  const auto priority = [&](const Headline& headline) {
    // The nulls' coverage only repeats their size.
    constexpr int kOrdinary = 5;
    if (!summary.outline.settings.report.measures.empty()) return 0;
    if (headline.term == kNoise && headline.measure == "coverage") return kOrdinary;
    // A user who writes a measure wants to see it, but their method's extras are only of interest.
    if (summary.outline.settings.own_measure(headline.measure) != nullptr) return 1;
    if (measure_named(headline.measure)->key.empty()) return 2 * kOrdinary;
    constexpr int kPromised = 2;
    const int prominence = prominence_of(measure_named(headline.measure), promises);
    return prominence > 0 ? prominence : kPromised;
  };
  std::vector<Headline> chosen = shown;
  std::ranges::stable_sort(chosen, {}, priority);
  chosen.resize(std::min(chosen.size(), kMost));
  return chosen;
}

}  // namespace hdsim
