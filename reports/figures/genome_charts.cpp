#include "reports/figures/genome_charts.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "methods/core/discoveries.h"
#include "reports/figures/gnuplot_words.h"
#include "reports/figures/many_points.h"
#include "reports/fit/loci.h"
#include "reports/fit/result_table.h"
#include "reports/study/wording.h"

namespace hdsim {
namespace {

const Extra* extra_called(const Result& result, const char* name) {
  const auto found = std::ranges::find(result.extras(), name, &Extra::name);
  return found != result.extras().end() ? &*found : nullptr;
}

Field evidence_field(const Result& result) {
  for (const Field field : {Field::p_value, Field::inclusion, Field::importance,
                            Field::selection_frequency, Field::statistic}) {
    if (result.has(field)) return field;
  }
  return Field::estimate;
}

}  // namespace

// Every chromosome gets the same width, so that their names stand evenly.
Chart manhattan_chart(const LabelledResult& fit) {
  constexpr std::size_t kMostNamed = 8;
  const Result& result = fit.result;
  const Extra* chromosome = extra_called(result, kChromosome);
  const Extra* position = extra_called(result, kPosition);
  if (chromosome == nullptr || position == nullptr || chromosome->levels.empty()) return {};
  const Field field = evidence_field(result);
  std::vector<Extent> spans(chromosome->levels.size());
  Indices rows = leading_rows(result, fit.traits);
  std::erase_if(rows, [&](Index row) {
    return std::isnan(position->values[row]) || std::isnan(result.get(row, field)) ||
           fit.traits.is_forced(result.terms()[row]);
  });
  for (const Index row : rows)
    spans[static_cast<std::size_t>(chromosome->values[row])].cover(position->values[row]);
  Panel panel{.series = {{"", kGrey}, {"", 6}, {"Found", 1}}};
  std::vector<std::size_t> places;
  for (std::size_t c = 0; c < spans.size(); ++c) {
    places.push_back(panel.categories.size());
    if (spans[c].low <= spans[c].high) panel.categories.push_back(chromosome->levels[c]);
  }
  std::set<double> named_sets;
  const bool single = panel.categories.size() == 1;
  for (const Index row : rows) {
    const auto c = static_cast<std::size_t>(chromosome->values[row]);
    const double share =
        (position->values[row] - spans[c].low) / std::max(spans[c].high - spans[c].low, 1.0);
    const double value = result.get(row, field);
    const ChartPoint point{
        single ? position->values[row] / 1e6 : static_cast<double>(places[c]) + 0.55 + 0.9 * share,
        field == Field::p_value ? -std::log10(std::max(value, 1e-300)) : std::abs(value)};
    const bool found = is_found(result, row) || result.get(row, Field::set) > 0;
    panel.series[found ? 2 : places[c] % 2].points.push_back(point);
    // A set of SNPs that cannot be told apart is named once, by its leader.
    const double set = result.get(row, Field::set);
    if (found && panel.labels.size() < kMostNamed && (!(set > 0) || named_sets.insert(set).second))
      panel.labels.push_back({point.x, point.y, result.terms()[row].name});
  }
  std::erase_if(panel.series, [](const ChartSeries& series) { return series.points.empty(); });
  Chart chart{
      .name = "manhattan",
      .caption = "Manhattan plot: the evidence for each SNP, along the genome.",
      .kind = ChartKind::scatter,
      .x_label = single ? "Position on chromosome " + panel.categories[0] + " (Mb)" : "Chromosome",
      .y_label = field == Field::p_value ? "−log₁₀ p" : field_words(std::string(field_name(field))),
      .width = FigureWidth::page};
  if (field == Field::p_value) {
    chart.reference = std::log10(static_cast<double>(rows.size()) / kFindingLevel);
    chart.caption += " The dashed line is Bonferroni's threshold at 0.05.";
  }
  if (single) panel.categories.clear();
  if (!rows.empty()) chart.panels.push_back(std::move(panel));
  return chart;
}

Chart snp_quantile_chart(const LabelledResult& fit) {
  const Result& result = fit.result;
  const Extra* position = extra_called(result, kPosition);
  std::vector<double> p_values;
  for (Index row = 0; row < result.size() && position != nullptr && !fit.traits.p_values_adjusted;
       ++row) {
    const double p = result.get(row, Field::p_value);
    if (!std::isnan(position->values[row]) && !std::isnan(p) &&
        !fit.traits.is_forced(result.terms()[row]))
      p_values.push_back(p);
  }
  if (p_values.empty()) return {};
  return {.name = "qq",
          .caption =
              "QQ plot of the SNPs' p-values, whose scale ends at 10. If they leave the diagonal "
              "early, and not only at the end, suspect relatives or ancestry.",
          .kind = ChartKind::scatter,
          .x_label = "Expected −log₁₀ p",
          .y_label = "Observed −log₁₀ p",
          .panels = {{.series = {{.points = quantile_points(std::move(p_values))}}}},
          .diagonal = true};
}

}  // namespace hdsim
