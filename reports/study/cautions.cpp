#include "reports/study/cautions.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/study/distinct_series.h"
#include "reports/study/headline.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr const char* kFailedMark = "\u2020";
constexpr const char* kPartialMark = "\u2021";

// A mean of 99.98 terms must not read as all 100.
std::string mean_count(double count) {
  const double tenths = std::floor(count * 10 + 1e-9) / 10;
  return fmt::format("{}", tenths);
}

std::string extent_of(const Measured& measured) {
  std::vector<std::string> parts;
  if (measured.lacks_terms()) {
    parts.push_back(
        fmt::format("{} of {} terms", mean_count(measured.terms),
                    std::isnan(measured.group_terms) ? "its" : mean_count(measured.group_terms)));
  }
  if (measured.failed > measured.failed_fits) {
    parts.push_back(fmt::format("{} of {} replicates", measured.replicates,
                                measured.replicates + measured.failed));
  }
  return fmt::format("{}", fmt::join(parts, " in "));
}

std::string listing(std::vector<std::string> items, std::size_t most) {
  const std::size_t count = items.size();
  items.resize(std::min(count, most));
  if (count > most) items.push_back(fmt::format("and {} more in summary.csv", count - most));
  return fmt::format("{}", fmt::join(items, "; "));
}

}  // namespace

std::string Cautions::mark(const SeriesSummary& series) {
  return series.failed > 0 ? kFailedMark : "";
}

std::string Cautions::mark(const std::string& label, const Measured& measured) {
  std::string marks = measured.failed_fits > 0 ? kFailedMark : "";
  const std::string extent = extent_of(measured);
  if (extent.empty()) return marks;
  auto found = std::find_if(shortfalls_.begin(), shortfalls_.end(), [&](const Shortfall& known) {
    return known.label == label && known.term == measured.term;
  });
  if (found == shortfalls_.end()) found = shortfalls_.insert(found, {label, measured.term, extent});
  const double share = static_cast<double>(measured.replicates) /
                       static_cast<double>(measured.replicates + measured.failed) * measured.terms /
                       measured.group_terms;
  if (share < found->share) {
    found->share = share;
    found->extent = extent;
  }
  found->extents.insert(extent);
  return marks + kPartialMark;
}

std::vector<std::string> Cautions::notes(std::size_t most) const {
  std::vector<std::string> failures;
  for (const std::string& label : method_labels(summary_->outline)) {
    const auto [finished, failed, warned] = count_fits(*summary_, label);
    if (failed > 0)
      failures.push_back(
          fmt::format("{}, {} of {}", shortened(words_.method(label), 30), failed, finished));
  }
  std::vector<std::string> partial;
  for (const Shortfall& shortfall : shortfalls_) {
    partial.push_back(fmt::format("{} ({}), {}{}", shortened(words_.method(shortfall.label), 30),
                                  shortened(words_.term(shortfall.term), 30),
                                  shortfall.extents.size() > 1 ? "as few as " : "",
                                  shortfall.extent));
  }
  std::vector<std::string> found;
  if (!failures.empty())
    found.push_back(fmt::format("{} Some fits failed: {}.", kFailedMark, listing(failures, most)));
  if (!partial.empty()) {
    found.push_back(fmt::format("{} Rests only on what the method reported: {}.", kPartialMark,
                                listing(partial, most)));
  }
  return found;
}

std::string joined_marks(const std::string& first, const std::string& second) {
  std::string marks;
  for (const char* mark : {kFailedMark, kPartialMark}) {
    if ((first + second).find(mark) != std::string::npos) marks += mark;
  }
  return marks;
}

}  // namespace hdsim
