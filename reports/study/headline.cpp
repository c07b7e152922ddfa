#include "reports/study/headline.h"

#include <set>

#include "engine/measures/measure_names.h"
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
  for (const CellSummary& cell : summary.cells) {
    for (const SeriesSummary& series : cell.series) {
      for (const Measured& measured : series.measures)
        present.emplace(measured.term, measured.measure);
    }
  }
  const bool chosen = !settings.report.measures.empty();
  const std::vector<std::string> usual{"bias",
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
  const std::vector<std::string>& measures = chosen ? settings.report.measures : usual;
  std::vector<Headline> found;
  for (const std::string& term :
       settings.report.terms.empty() ? usual_terms(summary) : settings.report.terms) {
    for (const std::string& measure : measures) {
      const std::string kind = measure.starts_with("absolute_bias") ? "bias" : measure;
      const bool redundant =
          settings.report.terms.empty() && term == "all" &&
          (present.contains({"noise", kind}) || present.contains({"signals", kind}));
      // Biases of opposite signs cancel in a group's mean.
      const bool misleading =
          !chosen && measure == "bias" && present.contains({term, "absolute_bias"});
      if (present.contains({term, measure}) && !redundant && !misleading)
        found.push_back({term, measure});
    }
  }
  return found;
}

std::vector<std::string> method_labels(const Outline& outline) {
  std::vector<std::string> labels;
  for (const CellOutline& cell : outline.cells) {
    for (const Series& series : cell.series) {
      if (!contains(labels, series.label)) labels.push_back(series.label);
    }
  }
  return labels;
}

}  // namespace hdsim
