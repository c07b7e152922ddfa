#include "reports/figures/measure_charts.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "engine/measures/groups.h"
#include "engine/measures/measure_entry.h"
#include "engine/measures/roc.h"
#include "reports/figures/sweep_charts.h"
#include "reports/study/uncertainty.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

template <typename Fill>
void add_by_cell(ChartMaker& maker, Chart chart, const Fill& fill) {
  for (std::size_t c = 0; c < maker.summary->cells.size(); ++c) {
    Panel& panel =
        chart.panels.emplace_back(Panel{.title = maker.words.cell(maker.outline->cells[c])});
    for (const SeriesSummary& series : maker.summary->cells[c].series) fill(series, panel);
  }
  maker.keep(std::move(chart));
}

void add_published(ChartMaker& maker, const std::vector<Comparison>& comparisons) {
  Chart chart{
      .name = "published",
      .caption = "Our values against the published ones. Those that agree lie on the diagonal.",
      .kind = ChartKind::scatter,
      .x_label = "Published value",
      .y_label = "Our value",
      .diagonal = true,
      .free_scales = true};
  for (const Comparison& comparison : comparisons) {
    const PublishedValue& published = comparison.published;
    const std::string title = maker.words.measure({"", published.measure});
    auto panel = std::ranges::find(chart.panels, title, &Panel::title);
    if (panel == chart.panels.end()) panel = chart.panels.insert(panel, {.title = title});
    maker.add_point(*panel, published.method, published.value, comparison.ours);
  }
  maker.keep(std::move(chart), maker.outline->cells[0].simulated);
}

// A row for each setting, or with only one setting, for each method.
void add_main(ChartMaker& maker, const std::vector<Headline>& main, const char* name = "main",
              const char* caption = "The main measures.") {
  constexpr std::size_t kMostMarks = 70;
  const std::size_t cells = maker.summary->cells.size();
  if (cells * maker.labels.size() > kMostMarks) return;
  std::vector<std::string> rows;
  for (const CellOutline& cell : maker.outline->cells) rows.push_back(maker.words.cell(cell));
  if (cells == 1) rows.clear();
  for (std::size_t m = 0; m < maker.labels.size() && cells == 1; ++m)
    rows.push_back(maker.words.method(maker.labels[m]));
  Chart chart{.name = name, .caption = caption, .kind = ChartKind::intervals, .free_scales = true};
  for (const Headline& headline : main) {
    Panel& panel = chart.panels.emplace_back(Panel{.title = maker.words.headline(headline),
                                                   .categories = rows,
                                                   .reference = maker.reference_for(headline)});
    for (std::size_t c = 0; c < cells; ++c) {
      for (const SeriesSummary& series : maker.summary->cells[c].series) {
        const Index row =
            cells == 1 ? position_of(maker.labels, series.label) : static_cast<Index>(c);
        if (const Measured* measured = series.find(headline.term, headline.measure))
          maker.add_point(panel, series.label, static_cast<double>(row + 1), *measured);
      }
    }
  }
  maker.keep(std::move(chart));
}

// Each row of panels is one combination of the keys that are not on the axis.
void add_fdr_and_power(ChartMaker& maker) {
  constexpr const char* kName = "fdr-and-power";
  constexpr const char* kCaption =
      "The false discovery rate, beside the share of signals discovered.";
  const std::vector<Headline> both{{kAll, "fdr"}, {kSignals, "discovered"}};
  const bool has_power = std::ranges::any_of(maker.summary->cells, [&](const CellSummary& cell) {
    return std::ranges::any_of(cell.series, [&](const SeriesSummary& series) {
      return series.find(both[1].term, both[1].measure) != nullptr;
    });
  });
  if (!has_power) return;
  if (maker.outline->swept_keys.empty()) return add_main(maker, both, kName, kCaption);
  const std::vector<Chart> halves{sweep_chart(maker, both[0]), sweep_chart(maker, both[1])};
  Chart chart{.name = kName,
              .caption = kCaption,
              .kind = halves[0].kind,
              .x_label = halves[0].x_label,
              .free_scales = true,
              .columns = 2};
  const std::size_t rows = halves[0].panels.size();
  const std::size_t drawn = std::min<std::size_t>(rows, kMostPanels / 2);
  for (std::size_t row = 0; row < drawn; ++row) {
    const std::size_t k = drawn > 1 ? row * (rows - 1) / (drawn - 1) : 0;
    if (halves[0].panels[k].series.empty() || halves[1].panels[k].series.empty()) continue;
    for (const Chart& half : halves) {
      Panel& panel = chart.panels.emplace_back(half.panels[k]);
      panel.title = half.y_label + (panel.title.empty() ? "" : ", " + panel.title);
      panel.reference = half.reference;
    }
  }
  if (drawn < rows)
    chart.caption += fmt::format(" {} of the {} rows of panels are shown.", drawn, rows);
  maker.keep(std::move(chart));
}

void add_sweeps(ChartMaker& maker, const std::vector<Headline>& main,
                const std::vector<Headline>& shown) {
  constexpr std::size_t kMostSweeps = 8;
  std::vector<Headline> drawn = main;
  for (const Headline& headline : shown) {
    const bool minor = maker.outline->settings.report.measures.empty() &&
                       (headline.measure == "mean_se" ||
                        headline.measure == "absolute_bias_floor" || headline.term == "noise");
    if (!minor && drawn.size() < kMostSweeps && !contains(drawn, headline))
      drawn.push_back(headline);
  }
  const auto add_loops = [&] {
    for (const Headline& headline : main) add_nested_loop_chart(maker, headline);
  };
  // Where the panels cannot all be drawn, only a nested-loop plot shows the whole sweep.
  const bool whole = sweep_panels(*maker.outline) <= kMostPanels;
  if (!whole && has_nested_loops(*maker.outline)) add_loops();
  for (const Headline& headline : whole ? drawn : main) add_sweep_chart(maker, headline);
  if (whole && has_nested_loops(*maker.outline)) add_loops();
}

void add_by_term(ChartMaker& maker, const std::string& measure) {
  constexpr std::size_t kMostNamedTerms = 30;
  const std::string words = maker.words.measure({"", measure});
  add_by_cell(
      maker,
      {.name = measure.substr(0, measure.find('@')) + "-by-term",
       .caption = words + " by term." +
                  (measure == "bias" ? " For a group, in bars, it is the mean absolute bias." : ""),
       .kind = ChartKind::points,
       .x_label = "Term",
       .y_label = words,
       .reference = maker.reference_for({measure == "coverage" ? "all" : "noise", measure})},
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
        double position = 0;
        for (const Measured* measured : chosen) {
          if (many && !measured->single) continue;
          const std::string term = maker.words.term(measured->term);
          const std::string name = measured->measure == measure ? term : "|" + term + "|";
          if (!many && !contains(panel.categories, name)) panel.categories.push_back(name);
          const std::optional<double> column = measured->term.starts_with('x')
                                                   ? parse_number(measured->term.substr(1))
                                                   : std::nullopt;
          maker.add_point(panel, series.label,
                          many ? column.value_or(position++)
                               : static_cast<double>(position_of(panel.categories, name) + 1),
                          *measured);
        }
      });
}

void add_size(ChartMaker& maker, const std::vector<Headline>& shown) {
  const std::vector<double>& levels = maker.outline->settings.levels;
  if (levels.size() < 2) return;
  add_by_cell(maker,
              {.name = "size",
               .caption = "Size against level. An exact test lies on the diagonal.",
               .x_label = "Level",
               .y_label = "Size",
               .diagonal = true},
              [&](const SeriesSummary& series, Panel& panel) {
                const auto null = std::ranges::find_if(shown, [&](const Headline& headline) {
                  return headline.term == "noise" || (series.tests.contains(headline.term) &&
                                                      series.tests.at(headline.term).null_true);
                });
                for (const double level : null == shown.end() ? std::vector<double>() : levels) {
                  if (const Measured* measured = series.find(null->term, rejection_name(level)))
                    maker.add_point(panel, series.label, level, *measured);
                }
              });
}

void add_roc(ChartMaker& maker) {
  const std::vector<double> grid = roc_grid();
  add_by_cell(maker,
              {.name = "roc",
               .caption = "ROC curves, averaged over replicates at each false positive rate.",
               .x_label = "False positive rate",
               .y_label = "True positive rate",
               .diagonal = true},
              [&](const SeriesSummary& series, Panel& panel) {
                const Measured* area = series.find("all", "auc");
                for (std::size_t g = 0; g < series.roc.size() && area != nullptr; ++g) {
                  // The curve rests on the same replicates as the area does.
                  Measured point = *area;
                  point.value = series.roc[g].mean;
                  point.mcse = series.roc[g].mcse;
                  maker.add_point(panel, series.label, grid[g], point);
                  ChartPoint& added = maker.series_in(panel, series.label).points.back();
                  added.low = std::max(added.low, 0.0);
                  added.high = std::min(added.high, 1.0);
                }
              });
}

}  // namespace

std::vector<Chart> measure_charts(const Summary& summary, const std::vector<Headline>& shown,
                                  const std::vector<Comparison>& comparisons) {
  ChartMaker maker(summary);
  const std::vector<Headline> main = key_headlines(summary, shown);
  add_published(maker, comparisons);
  const bool ranks_only =
      !main.empty() && main[0].measure == "auc" && summary.outline.swept_keys.empty();
  if (ranks_only) add_roc(maker);
  const bool discovers = contains(shown, Headline{kAll, "fdr"});
  const bool leads = !summary.outline.swept_keys.empty() && contains(main, Headline{kAll, "fdr"}) &&
                     contains(main, Headline{kSignals, "discovered"}) &&
                     sweep_panels(summary.outline) <= kMostPanels / 2;
  if (leads) add_fdr_and_power(maker);
  if (summary.outline.swept_keys.empty()) {
    add_main(maker, main);
  } else {
    add_sweeps(maker, main, shown);
  }
  if (discovers && !leads) add_fdr_and_power(maker);
  add_by_term(maker, "coverage");
  add_by_term(maker, "bias");
  if (summary.outline.settings.report.every_term)
    add_by_term(maker, rejection_name(summary.outline.settings.levels[0]));
  add_size(maker, shown);
  if (!ranks_only) add_roc(maker);
  return std::move(maker.charts);
}

std::vector<Chart> tuning_charts(const Summary& summary, const std::vector<Headline>& shown) {
  ChartMaker maker(summary);
  for (const Headline& headline : key_headlines(summary, shown))
    add_sweep_chart(maker, headline, "tuning");
  return std::move(maker.charts);
}

}  // namespace hdsim
