#include "reports/study/csv_files.h"

#include <fmt/format.h>

#include "engine/measures/roc.h"
#include "scenarios/files/csv.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

std::string csv_cells(const std::vector<std::string>& cells) {
  std::string text;
  for (const std::string& cell : cells) text += csv_text(cell) + ',';
  return text;
}

// Calls rows(prefix, cell) for each cell, where the prefix holds its setting and swept values.
template <typename Rows>
std::string csv_by_cell(const Summary& summary, std::string_view columns, const Rows& rows) {
  std::string out = fmt::format("setting,{}{}\n", csv_cells(summary.outline.swept_keys), columns);
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    const CellOutline& cell = summary.outline.cells[c];
    rows(csv_cells({cell.setting}) + csv_cells(cell.swept), summary.cells[c], out);
  }
  return out;
}

std::string mean_cells(const MeanAndError& mean, Index failed) {
  return fmt::format("{},{},{},{}\n", csv_number(mean.mean), csv_number(mean.mcse), mean.count,
                     failed);
}

// The replicates that both methods finished, but that gave no difference.
Index unpaired(const CellSummary& cell, const PairedDifference& pair) {
  Index shared = std::numeric_limits<Index>::max();
  for (const SeriesSummary& series : cell.series) {
    if (series.label == pair.method || series.label == pair.against)
      shared = std::min(shared, series.finished);
  }
  return shared - pair.difference.count;
}

void add_exported_columns(const Store& store, const Outline& outline, std::vector<Field>& fields,
                          std::vector<std::string>& extras) {
  for (const CellOutline& cell : outline.cells) {
    for (const Series& series : cell.series) {
      for (const Index replicate : store.succeeded(series.key, cell.replicates)) {
        const Result result =
            store.scored(cell, series, store.find(series.key, replicate)->decoded()).result;
        for (const auto& entry : result.fields()) {
          if (!contains(fields, entry.first)) fields.push_back(entry.first);
        }
        for (const Extra& extra : result.extras()) {
          if (extra.of != Extra::Of::test_row && !contains(extras, extra.name))
            extras.push_back(extra.name);
        }
        // Only a user's code can change what it gives from one replicate to the next.
        if (!series.runs_command() && cell.scores.empty()) break;
      }
    }
  }
}

}  // namespace

std::string summary_csv(const Summary& summary) {
  return csv_by_cell(summary, "method,term,measure,value,mcse,replicates,failed,terms,group_terms",
                     [](const std::string& prefix, const CellSummary& cell, std::string& out) {
                       for (const SeriesSummary& series : cell.series) {
                         for (const Measured& measured : series.measures) {
                           out += fmt::format(
                               "{}{}{},{},{},{},{},{}\n", prefix,
                               csv_cells({series.label, measured.term, measured.measure}),
                               csv_number(measured.value), csv_number(measured.mcse),
                               measured.replicates, measured.failed, csv_number(measured.terms),
                               csv_number(measured.group_terms));
                         }
                       }
                     });
}

std::string timing_csv(const Summary& summary) {
  return csv_by_cell(summary, "method,seconds,mcse,replicates,failed",
                     [](const std::string& prefix, const CellSummary& cell, std::string& out) {
                       for (const SeriesSummary& series : cell.series) {
                         if (series.finished > 0)
                           out += prefix + csv_cells({series.label}) +
                                  mean_cells(series.seconds, series.failed);
                       }
                     });
}

std::string paired_csv(const Summary& summary) {
  return csv_by_cell(summary, "method,against,term,measure,difference,mcse,replicates,failed",
                     [](const std::string& prefix, const CellSummary& cell, std::string& out) {
                       for (const PairedDifference& pair : cell.paired)
                         out += prefix +
                                csv_cells({pair.method, pair.against, pair.term, pair.measure}) +
                                mean_cells(pair.difference, unpaired(cell, pair));
                     });
}

std::string roc_csv(const Summary& summary) {
  const std::vector<double> grid = roc_grid();
  return csv_by_cell(summary,
                     "method,false_positive_rate,true_positive_rate,mcse,replicates,failed",
                     [&](const std::string& prefix, const CellSummary& cell, std::string& out) {
                       for (const SeriesSummary& series : cell.series) {
                         for (std::size_t g = 0; g < series.roc.size(); ++g)
                           out += prefix + csv_cells({series.label}) + csv_number(grid[g]) + ',' +
                                  mean_cells(series.roc[g], series.finished - series.roc[g].count);
                       }
                     });
}

std::string comparison_rows(const std::string& table, const std::vector<Comparison>& comparisons) {
  std::string out;
  for (const Comparison& comparison : comparisons) {
    const PublishedValue& published = comparison.published;
    const Measured& ours = comparison.ours;
    out += fmt::format(
        "{}{},{},{},{},{},{},{},{}\n",
        csv_cells({table, published.setting, published.method, published.term, published.measure}),
        csv_number(published.value), csv_number(ours.value), csv_number(ours.mcse), ours.replicates,
        verdict_name(comparison.verdict), csv_text(comparison.cause()), ours.failed,
        kind_name(published.kind));
  }
  return out;
}

void each_exported_outcome(const Store& store, const CellOutline& cell, const Series& series,
                           const std::function<void(const Outcome&)>& visit) {
  store.each_outcome(series.key, cell.replicates, [&](const Outcome& stored) {
    Outcome outcome = store.scored(cell, series, stored);
    Result& result = outcome.result;
    for (Index row = 0; row < result.size(); ++row) {
      if (series.traits.is_forced(result.terms()[row])) result.flag(row, Flag::forced);
      if (!series.traits.is_offset(result.terms()[row]) || !cell.simulated) continue;
      result.set(row, Field::truth, kMissing);
      result.set(row, Field::null_true, kMissing);
    }
    visit(outcome);
  });
}

void export_csv(const Store& store, std::ostream& out) {
  const Outline outline = store.outline();
  std::vector<Field> fields{Field::truth, Field::estimate, Field::se,
                            Field::lower, Field::upper,    Field::p_value};
  std::vector<std::string> extras;
  add_exported_columns(store, outline, fields, extras);
  out << "setting,method,replicate,term,";
  for (const Field field : fields) out << field_name(field) << ',';
  out << csv_cells(outline.swept_keys) << "flag,failure,ci_lower,ci_upper"
      << (extras.empty() ? "\n" : "," + csv_line(extras));
  for (const CellOutline& cell : outline.cells) {
    const std::string swept = csv_cells(cell.swept);
    for (const Series& series : cell.series) {
      each_exported_outcome(store, cell, series, [&](const Outcome& outcome) {
        const Result& result = outcome.result;
        const std::string prefix =
            csv_cells({cell.setting, series.label, std::to_string(outcome.replicate)});
        const bool failed = !outcome.failure.empty();
        std::string lines;
        for (Index row = 0; row < (failed ? 1 : result.size()); ++row) {
          lines += prefix + (failed ? "NA" : csv_text(result.terms()[row].name)) + ',';
          for (const Field field : fields) lines += csv_number(result.get(row, field)) + ',';
          lines += swept + (failed ? "" : flag_names(result.terms()[row].flags)) + ',' +
                   csv_text(outcome.failure);
          // rsimsum refuses limits that are named lower and upper.
          lines += ',' + csv_number(result.get(row, Field::lower)) + ',' +
                   csv_number(result.get(row, Field::upper));
          for (const std::string& name : extras) lines += ',' + csv_number(result.extra(row, name));
          lines += '\n';
        }
        out << lines;
      });
    }
  }
}

}  // namespace hdsim
