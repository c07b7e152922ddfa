#pragma once

// The marks on numbers that rest on less than the whole study, and the notes that explain them.

#include <set>
#include <string>
#include <vector>

#include "reports/study/wording.h"

namespace hdsim {

/// Collects what one table or figure has to own up to.
class Cautions {
 public:
  /// Failures are noted for every method of the study, since one that always fails has no number.
  explicit Cautions(const Summary& summary) : summary_(&summary), words_(summary) {}

  /// A dagger if some of the method's fits failed, and a double dagger if other replicates, or some
  /// of the group's terms, gave no value.
  std::string mark(const std::string& label, const Measured& measured);
  static std::string mark(const SeriesSummary& series);

  /// One for each kind of mark, with at most `most` examples.
  [[nodiscard]] std::vector<std::string> notes(std::size_t most = 8) const;

 private:
  struct Shortfall {
    std::string label{};
    std::string term{};
    /// What its measures rest on, at the least.
    std::string extent{};
    double share = 1;
    std::set<std::string> extents{};
  };

  const Summary* summary_;
  Wording words_;
  std::vector<Shortfall> shortfalls_;
};

/// Each mark that either has, once.
std::string joined_marks(const std::string& first, const std::string& second);

}  // namespace hdsim
