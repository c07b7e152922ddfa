#include "reports/study/run_health.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/fit/result_table.h"
#include "reports/study/distinct_series.h"
#include "reports/study/wording.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// The other two flags only record what the user asked for.
bool is_trouble(Flag flag) { return flag != Flag::p_value_bound && flag != Flag::forced; }

std::vector<Block> message_blocks(const Summary& summary, const ReportCommands& commands,
                                  std::vector<MessageCount> SeriesSummary::*messages,
                                  std::string_view verb, std::size_t most, std::size_t& kinds) {
  const Wording words(summary);
  std::vector<Block> blocks;
  for (const std::string& label : method_labels(summary.outline)) {
    for (const auto& [cell, described, series] : distinct_series(summary, label)) {
      for (const MessageCount& found : series->*messages) {
        if (++kinds > most) continue;
        const std::string where = words.cell_for({label}, cell);
        blocks.emplace_back(Paragraph{
            fmt::format("{}{} {} in {} of {} replicates: {}. Replay one with:", words.method(label),
                        where.empty() ? "" : " (" + where + ")", verb, found.count,
                        series->finished, found.message)});
        blocks.emplace_back(
            Code{commands.replay(static_cast<Index>(cell) + 1, found.first_replicate, label)});
      }
    }
  }
  return blocks;
}

std::vector<std::string> unscored_findings(const Summary& summary, const Wording& words) {
  std::map<std::string, std::vector<std::string>> methods;
  std::map<std::string, std::string> messages;
  for (const std::string& label : method_labels(summary.outline)) {
    std::map<std::string, Index> counts;
    for (const PlacedSeries& placed : distinct_series(summary, label)) {
      for (const auto& [name, found] : placed.summary->unscored) {
        counts[name] += found.count;
        messages.try_emplace(name, found.message);
      }
    }
    for (const auto& [name, count] : counts)
      methods[name].push_back(fmt::format("{} fits of {}", count, words.method(label)));
  }
  std::vector<std::string> findings;
  for (const auto& [name, where] : methods)
    findings.push_back(fmt::format("The measure '{}' failed on {}, first with: {}.", name,
                                   listed(where), messages[name]));
  return findings;
}

}  // namespace

std::string describe_progress(const Summary& summary) {
  Index planned = 0;
  Index finished = 0;
  Index failed = 0;
  Index least = std::numeric_limits<Index>::max();
  Index most = 0;
  for (const std::string& label : method_labels(summary.outline)) {
    for (const PlacedSeries& placed : distinct_series(summary, label)) {
      const SeriesSummary& series = *placed.summary;
      planned += summary.outline.cells[placed.cell].replicates;
      finished += series.finished;
      failed += series.failed;
      if (series.finished > 0) least = std::min(least, series.finished);
      most = std::max(most, series.finished);
    }
  }
  const std::string replicates =
      least >= most ? std::to_string(most) : fmt::format("{} to {}", least, most);
  const std::string fits = finished < planned
                               ? fmt::format("Partial run: {} of {} fits", finished, planned)
                               : fmt::format("{} fit{}", finished, finished == 1 ? "" : "s");
  return fmt::format("{} (cells: {}; replicates: {}); {} failed.", fits, summary.cells.size(),
                     replicates, failed);
}

std::vector<std::string> trouble_findings(const Summary& summary) {
  constexpr std::size_t kMostNamed = 5;
  const Wording words(summary);
  std::vector<std::string> failing;
  std::vector<std::string> flagging;
  std::vector<std::string> silent;
  std::vector<std::string> warning;
  for (const std::string& label : method_labels(summary.outline)) {
    const auto [finished, failed, warned] = count_fits(summary, label);
    const std::vector<PlacedSeries> all = distinct_series(summary, label);
    Index untested = 0;
    std::set<std::string> flags;
    for (const PlacedSeries& placed : all) {
      untested += placed.summary->tested_nothing() ? 1 : 0;
      for (const auto& entry : placed.summary->flags) {
        if (is_trouble(entry.first)) flags.insert(replace_all(flag_name(entry.first), "_", " "));
      }
    }
    if (untested > 0)
      silent.push_back(
          fmt::format("{} (in {} of {} settings)", words.method(label), untested, all.size()));
    // The warnings of a fit to real data are findings in full.
    if (warned > 0 && summary.outline.cells[0].simulated)
      warning.push_back(fmt::format("{} ({} of {})", words.method(label), warned, finished));
    if (failed > 0)
      failing.push_back(fmt::format("{} ({} of {})", words.method(label), failed, finished));
    if (!flags.empty())
      flagging.push_back(fmt::format("{} ({})", words.method(label), fmt::join(flags, ", ")));
  }
  if (flagging.size() > kMostNamed) flagging = {fmt::format("{} methods", flagging.size())};
  std::vector<std::string> findings = unscored_findings(summary, words);
  if (!failing.empty())
    findings.push_back(fmt::format("Some fits failed, and are not scored: {}.", listed(failing)));
  if (!warning.empty())
    findings.push_back(
        fmt::format("Some fits gave warnings, which the report lists: {}.", listed(warning)));
  if (!silent.empty())
    findings.push_back(fmt::format("No column got a p-value from {}, so there is no test to judge.",
                                   listed(silent)));
  if (!flagging.empty())
    findings.push_back(fmt::format("Some terms were flagged by {}.", listed(flagging)));
  return findings;
}

std::vector<Block> failure_blocks(const Summary& summary, const ReportCommands& commands,
                                  std::size_t most) {
  std::size_t kinds = 0;
  std::vector<Block> blocks =
      message_blocks(summary, commands, &SeriesSummary::failures, "failed", most, kinds);
  if (kinds > most)
    blocks.emplace_back(Paragraph{fmt::format(
        "... and {} more kinds of failure; hdsim export lists every one.", kinds - most)});
  return blocks;
}

std::vector<Block> warning_blocks(const Summary& summary, const ReportCommands& commands,
                                  std::size_t most) {
  if (!summary.outline.cells[0].simulated) return {};
  std::size_t kinds = 0;
  std::vector<Block> blocks =
      message_blocks(summary, commands, &SeriesSummary::warnings, "warned", most, kinds);
  if (kinds > most)
    blocks.emplace_back(Paragraph{fmt::format("... and {} more kinds of warning.", kinds - most)});
  return blocks;
}

std::vector<std::string> flag_notes(const Summary& summary) {
  const Wording words(summary);
  std::set<std::string> untested;
  std::map<Flag, std::map<std::string, Index>> flags;
  for (const std::string& label : method_labels(summary.outline)) {
    for (const PlacedSeries& placed : distinct_series(summary, label)) {
      const SeriesSummary& series = *placed.summary;
      for (const auto& [flag, count] : series.flags) {
        if (is_trouble(flag)) flags[flag][words.method(series.label)] += count;
      }
      if (std::ranges::count(series.measures, "no_p_value", &Measured::measure) > 0)
        untested.insert(words.method(series.label));
    }
  }
  std::vector<std::string> notes;
  if (!untested.empty()) {
    notes.push_back(
        fmt::format("{}: some terms have no p-value, and count as not rejected; no_p_value in "
                    "summary.csv says how many.",
                    listed({untested.begin(), untested.end()})));
  }
  for (const auto& [flag, counts] : flags) {
    std::vector<std::string> parts;
    for (const auto& [method, count] : counts)
      parts.push_back(fmt::format("{} terms of {}", count, method));
    notes.push_back(fmt::format("Over all replicates, {} are flagged {}: {}.", listed(parts),
                                flag_name(flag), flag_advice(flag)));
  }
  return notes;
}

}  // namespace hdsim
