#include "reports/figures/measure_charts.h"

#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "engine/measures/measure_names.h"
#include "engine/measures/measure_traits.h"
#include "engine/measures/roc.h"
#include "methods/core/hypothesis.h"
#include "reports/study/cautions.h"
#include "scenarios/study/study.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr Index kMostPanels = 12;
constexpr std::size_t kMostSweepCharts = 8;
constexpr std::size_t kMostNamedTerms = 30;
constexpr std::size_t kMostNoted = 4;

ChartPoint banded(double x, double value, double mcse, bool rate) {
  const double reach = 1.96 * mcse;
  return {x, value, rate ? std::max(value - reach, 0.0) : value - reach,
          rate ? std::min(value + reach, 1.0) : value + reach};
}

ChartPoint banded(double x, const Measured& measured) {
  return banded(x, measured.value, measured.mcse, measure_traits(measured.measure).rate);
}

class ChartMaker {
 public:
  explicit ChartMaker(const Summary& summary)
      : summary_(&summary),
        outline_(&summary.outline),
        labels_(method_labels(summary.outline)),
        cautions_(summary) {}

  std::vector<Chart> make(const std::vector<Headline>& shown) {
    std::vector<Headline> power_first = shown;
    std::stable_partition(power_first.begin(), power_first.end(), [](const Headline& headline) {
      return headline.measure.find('@') != std::string::npos;
    });
    for (const Headline& headline : power_first) {
      const bool minor = outline_->settings.report.measures.empty() &&
                         (headline.measure == "mean_se" || headline.measure == "fdr" ||
                          headline.measure == "absolute_bias_floor" ||
                          (headline.term == "noise" &&
                           measure_traits(headline.measure).nominal != Nominal::level));
      if (!minor && !outline_->swept_keys.empty() && charts_.size() < kMostSweepCharts)
        add_sweep(headline);
    }
    add_by_term("coverage");
    add_by_term("bias");
    if (outline_->settings.report.every_term)
      add_by_term(rejection_name(outline_->settings.levels[0]));
    add_size(shown);
    add_roc();
    return std::move(charts_);
  }

 private:
  ChartSeries& series_in(Panel& panel, const std::string& label) const {
    for (ChartSeries& series : panel.series) {
      if (series.label == label) return series;
    }
    return panel.series.emplace_back(
        ChartSeries{.label = label, .colour = position_of(labels_, label)});
  }

  std::vector<ChartPoint>& points_for(Panel& panel, const std::string& label,
                                      const Measured& measured) {
    ChartSeries& series = series_in(panel, label);
    series.marks = joined_marks(series.marks, cautions_.mark(label, measured));
    return series.points;
  }

  // NaN if the methods' intervals have several levels.
  [[nodiscard]] double nominal_coverage() const {
    std::set<double> levels;
    for (std::size_t c = 0; c < summary_->cells.size(); ++c) {
      const std::vector<SeriesSummary>& all = summary_->cells[c].series;
      for (std::size_t s = 0; s < all.size(); ++s) {
        if (std::none_of(all[s].measures.begin(), all[s].measures.end(),
                         [](const Measured& measured) { return measured.measure == "coverage"; }))
          continue;
        const Value* given =
            outline_->cells[c].series[s].definition.find("method")->find("confidence");
        levels.insert(given != nullptr ? given->number : InferenceOptions().confidence);
      }
    }
    return levels.size() == 1 ? *levels.begin() : kMissing;
  }

  [[nodiscard]] double reference_for(const Headline& headline) const {
    const MeasureTraits traits = measure_traits(headline.measure);
    if (traits.nominal == Nominal::confidence) return nominal_coverage();
    if (traits.nominal == Nominal::zero) return 0;
    if (traits.nominal == Nominal::fdr_level) return outline_->settings.report.fdr_level;
    if (traits.nominal != Nominal::level || headline.term == "signals") return kMissing;
    return std::isnan(traits.level) ? outline_->settings.levels[0] : traits.level;
  }

  // Too many panels cannot be read, so an even spread of them stands for the rest.
  void keep(Chart chart) {
    chart.notes = std::exchange(cautions_, Cautions(*summary_)).notes(kMostNoted);
    std::erase_if(chart.panels, [](const Panel& panel) { return panel.series.empty(); });
    const Index count = std::ssize(chart.panels);
    if (count == 0) return;
    if (count > kMostPanels) {
      const std::vector<Panel> all = std::exchange(chart.panels, {});
      for (Index k = 0; k < kMostPanels; ++k)
        chart.panels.push_back(all[k * (count - 1) / (kMostPanels - 1)]);
      chart.caption += fmt::format(" {} of the {} panels are shown; the CSV files have them all.",
                                   kMostPanels, count);
    }
    chart.caption += " Bands and bars are 95% Monte Carlo intervals.";
    charts_.push_back(std::move(chart));
  }

  template <typename Fill>
  void add_by_cell(Chart chart, const Fill& fill) {
    for (std::size_t c = 0; c < summary_->cells.size(); ++c) {
      const std::string title = outline_->describe(outline_->cells[c]);
      Panel& panel = chart.panels.emplace_back(
          Panel{.title = title == "default"
                             ? ""
                             : replace_all(replace_all(title, "data.", ""), "coefficients.", "")});
      for (const SeriesSummary& series : summary_->cells[c].series) fill(series, panel);
    }
    keep(std::move(chart));
  }

  // A swept coefficient makes a power curve; failing that, the key with the most values is the
  // axis.
  [[nodiscard]] std::size_t axis_key(std::vector<std::string>& values) const {
    std::size_t best = 0;
    for (std::size_t k = 0; k < outline_->swept_keys.size(); ++k) {
      std::vector<std::string> own;
      for (const CellOutline& cell : outline_->cells) {
        if (!contains(own, cell.swept[k])) own.push_back(cell.swept[k]);
      }
      const bool coefficient = is_coefficient_key(outline_->swept_keys[k]);
      if (coefficient || own.size() > values.size()) {
        best = k;
        values = own;
      }
      if (coefficient) break;
    }
    return best;
  }

  void add_sweep(const Headline& headline) {
    std::vector<std::string> values;
    const std::size_t axis = axis_key(values);
    const bool numeric = std::all_of(values.begin(), values.end(), [](const std::string& value) {
      return parse_number(value).has_value();
    });
    const std::string& key = outline_->swept_keys[axis];
    Chart chart{.name = fmt::format("sweep-{}", charts_.size() + 1),
                .caption = fmt::format("{} of {} along {}.", headline.measure, headline.term, key),
                .kind = numeric ? ChartKind::curves : ChartKind::points,
                .x_label = key,
                .y_label = fmt::format("{} ({})", headline.measure, headline.term),
                .reference = reference_for(headline)};
    std::map<std::string, std::size_t> panels;
    for (std::size_t c = 0; c < summary_->cells.size(); ++c) {
      const CellOutline& cell = outline_->cells[c];
      std::vector<std::string> parts;
      if (cell.setting != "default") parts.push_back(cell.setting);
      for (std::size_t k = 0; k < cell.swept.size(); ++k) {
        if (k != axis)
          parts.push_back(replace_all(outline_->swept_keys[k], "data.", "") + " = " +
                          cell.swept[k]);
      }
      const auto [place, is_new] =
          panels.try_emplace(fmt::format("{}", fmt::join(parts, ", ")), chart.panels.size());
      if (is_new)
        chart.panels.push_back(
            {.title = place->first, .categories = numeric ? std::vector<std::string>() : values});
      const double x = numeric ? *parse_number(cell.swept[axis])
                               : static_cast<double>(position_of(values, cell.swept[axis]) + 1);
      for (const SeriesSummary& series : summary_->cells[c].series) {
        const Measured* measured = series.find(headline.term, headline.measure);
        if (measured == nullptr) continue;
        auto& points = points_for(chart.panels[place->second], series.label, *measured);
        points.insert(std::partition_point(points.begin(), points.end(),
                                           [&](const ChartPoint& point) { return point.x < x; }),
                      banded(x, *measured));
      }
    }
    keep(std::move(chart));
  }

  void add_by_term(const std::string& measure) {
    add_by_cell({.name = measure.substr(0, measure.find('@')) + "-by-term",
                 .caption = measure + " by term." +
                            (measure == "bias" ? " |group| is its absolute_bias." : ""),
                 .kind = ChartKind::points,
                 .x_label = "term",
                 .y_label = measure,
                 .reference = reference_for({"", measure})},
                [&](const SeriesSummary& series, Panel& panel) {
                  std::vector<const Measured*> chosen;
                  for (const Measured& measured : series.measures) {
                    if (measured.measure != measure || measured.term == "all") continue;
                    const Measured* absolute = measure == "bias" && !measured.single
                                                   ? series.find(measured.term, "absolute_bias")
                                                   : nullptr;
                    chosen.push_back(absolute != nullptr ? absolute : &measured);
                  }
                  const bool many = chosen.size() > kMostNamedTerms;
                  for (const Measured* measured : chosen) {
                    const std::optional<double> column =
                        measured->term.starts_with('x') ? parse_number(measured->term.substr(1))
                                                        : std::nullopt;
                    if (many && !measured->single) continue;
                    const std::string name =
                        measured->measure == measure ? measured->term : "|" + measured->term + "|";
                    if (!many && !contains(panel.categories, name))
                      panel.categories.push_back(name);
                    auto& points = points_for(panel, series.label, *measured);
                    points.push_back(
                        banded(many ? column.value_or(static_cast<double>(points.size()))
                                    : static_cast<double>(position_of(panel.categories, name) + 1),
                               *measured));
                  }
                });
  }

  void add_size(const std::vector<Headline>& shown) {
    std::vector<double> levels = outline_->settings.levels;
    std::sort(levels.begin(), levels.end());
    if (levels.size() < 2) return;
    add_by_cell(
        {.name = "size",
         .caption = "Size against level, for the first headline term whose null hypothesis holds.",
         .x_label = "level",
         .y_label = "size",
         .diagonal = true},
        [&](const SeriesSummary& series, Panel& panel) {
          const auto null = std::find_if(shown.begin(), shown.end(), [&](const Headline& headline) {
            return headline.term == "noise" || (series.tests.contains(headline.term) &&
                                                series.tests.at(headline.term).null_true);
          });
          for (const double level : null == shown.end() ? std::vector<double>() : levels) {
            if (const Measured* measured = series.find(null->term, rejection_name(level)))
              points_for(panel, series.label, *measured).push_back(banded(level, *measured));
          }
        });
  }

  void add_roc() {
    const std::vector<double> grid = roc_grid();
    add_by_cell({.name = "roc",
                 .caption = "ROC curves, averaged over replicates at each false positive rate.",
                 .x_label = "false positive rate",
                 .y_label = "true positive rate",
                 .diagonal = true},
                [&](const SeriesSummary& series, Panel& panel) {
                  const Measured* area = series.find("all", "auc");
                  for (std::size_t g = 0; g < series.roc.size() && area != nullptr; ++g)
                    points_for(panel, series.label, *area)
                        .push_back(banded(grid[g], series.roc[g].mean, series.roc[g].mcse, true));
                });
  }

  const Summary* summary_;
  const Outline* outline_;
  std::vector<std::string> labels_;
  Cautions cautions_;  // Of the chart in the making.
  std::vector<Chart> charts_;
};

}  // namespace

std::vector<Chart> measure_charts(const Summary& summary, const std::vector<Headline>& shown) {
  return ChartMaker(summary).make(shown);
}

}  // namespace hdsim
