#include "reports/study/headline.h"

#include <algorithm>
#include <set>

#include "engine/measures/measure_names.h"
#include "engine/measures/measure_traits.h"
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
    if (key.starts_with(kCoefficient)) add(key.substr(kCoefficient.size()));
  }
  for (const CellSummary& cell : summary.cells) {
    for (const SeriesSummary& series : cell.series) {
      for (const auto& entry : series.tests) {
        if (series.find(entry.first, "fdr_selection") == nullptr && entry.first != "intercept")
          add(entry.first);
      }
    }
  }
  for (const CellOutline& cell : summary.outline.cells) {
    for (const auto& group : cell.groups) add(group.first);
  }
  for (const char* group : {"signals", "noise", "all"}) add(group);
  return terms;
}

}  // namespace

std::vector<Headline> headlines(const Summary& summary) {
  const StudySettings& settings = summary.outline.settings;
  std::set<std::pair<std::string, std::string>> present;
  // How often the signals are selected is the power of a method that gives no tests.
  bool selects = false;
  for (const CellOutline& cell : summary.outline.cells) {
    for (const Series& series : cell.series)
      selects = selects || !series.traits.promise.measure.empty();
  }
  for (const CellSummary& cell : summary.cells) {
    for (const SeriesSummary& series : cell.series) {
      for (const Measured& measured : series.measures)
        present.emplace(measured.term, measured.measure);
    }
  }
  const bool chosen = !settings.report.measures.empty();
  std::vector<std::string> usual{"bias",
                                 "absolute_bias",
                                 "absolute_bias_floor",
                                 "empirical_se",
                                 "mean_se",
                                 "coverage",
                                 rejection_name(settings.levels[0]),
                                 adjusted_power_name(settings.levels[0]),
                                 "containment",
                                 "fdr",
                                 "auc"};
  if (selects) usual.insert(usual.end(), {"selection_frequency", "false_selections"});
  const std::vector<std::string>& measures = chosen ? settings.report.measures : usual;
  std::vector<Headline> found;
  for (const std::string& term :
       settings.report.terms.empty() ? usual_terms(summary) : settings.report.terms) {
    for (const std::string& measure : measures) {
      const std::string kind = measure.starts_with("absolute_bias") ? "bias" : measure;
      const bool has_parts =
          present.contains({"noise", kind}) || present.contains({"signals", kind});
      // Over all columns, the share rejected is neither a power nor an error rate.
      const bool redundant =
          term == "all" && has_parts &&
          (settings.report.terms.empty() || (settings.report.audit && measure != "fwer"));
      // Biases of opposite signs cancel in a group's mean.
      const bool misleading =
          !chosen && ((measure == "bias" && present.contains({term, "absolute_bias"})) ||
                      (measure == "selection_frequency" && term == "noise"));
      if (present.contains({term, measure}) && !redundant && !misleading)
        found.push_back({term, measure});
    }
  }
  return found;
}

std::vector<Headline> key_headlines(const Summary& summary, const std::vector<Headline>& shown) {
  constexpr std::size_t kMost = 4;
  const auto priority = [&](const Headline& headline) {
    if (!summary.outline.settings.report.measures.empty()) return 0;
    const std::string_view kind = measure_traits(headline.measure).key;
    if (kind == "rejection" || kind == "selection_frequency") return 0;
    if (kind == "containment" || (kind == "coverage" && headline.term != "noise")) return 1;
    if (kind == "fdr" || kind == "auc") return 2;
    return kind == "absolute_bias_floor" || kind == "mean_se" ? 4 : 3;
  };
  std::vector<Headline> chosen = shown;
  std::ranges::stable_sort(chosen, {}, priority);
  chosen.resize(std::min(chosen.size(), kMost));
  return chosen;
}

}  // namespace hdsim
