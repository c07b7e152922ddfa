#pragma once

// The measures written a second time, plainly, from the manual and the rows of `hdsim export`. It
// shares no code with engine/measures.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/fixtures.h"

namespace hdsim {

/// What the study file and the manual say of a method. The rest is read from the export.
struct ScoringRules {
  /// The names of the columns or edges.
  std::vector<std::string> candidates{};
  std::map<std::string, std::vector<std::string>> groups{};
  double first_level = 0.05;
  double fdr_level = 0.1;
  std::vector<std::string> ranks_by{};
  std::vector<std::string> selects_by{};
  bool p_values_adjusted = false;
  /// Its own selection promises a family-wise error rate.
  bool selects_family_wise = false;
};

struct PlainScore {
  double value = kMissing;
  double mcse = kMissing;
  Index replicates = 0;
};

/// The mean of the values that are not NaN.
PlainScore plain_mean(const std::vector<double>& values);

/// Scores one method in one cell.
class PlainScorer {
 public:
  PlainScorer(const std::vector<CsvRow>& exported, ScoringRules rules);

  [[nodiscard]] bool gives(const std::string& field) const;
  [[nodiscard]] double failure_rate() const;

  /// Nothing if this scorer does not know the measure.
  [[nodiscard]] std::optional<PlainScore> score(const std::string& term,
                                                const std::string& measure) const;
  /// Each replicate's value, for a measure that is a mean.
  [[nodiscard]] std::optional<std::vector<double>> values(const std::string& term,
                                                          const std::string& measure) const;

 private:
  struct Row {
    [[nodiscard]] double operator[](const std::string& field) const;

    std::string term{};
    std::map<std::string, double> fields{};
    std::vector<std::string> flags{};
    bool candidate = false;
    bool forced = false;
    double passes_bh = 0;
  };
  using Fit = std::vector<Row>;

  void step_up(Fit& fit) const;
  [[nodiscard]] bool is_group(const std::string& term) const;
  [[nodiscard]] std::vector<const Row*> members(const Fit& fit, const std::string& term) const;
  [[nodiscard]] double discovered(const Row& row) const;
  [[nodiscard]] double rejected(const Row& row) const;
  [[nodiscard]] static std::optional<double> of_sets(const Fit& fit, const std::string& measure);
  [[nodiscard]] double frequency(const Row& row) const;
  [[nodiscard]] double area_under_curve(const Fit& fit) const;
  [[nodiscard]] double mean_error(const std::string& term) const;
  [[nodiscard]] std::optional<double> of_estimate(const Row& row, const std::string& measure) const;
  [[nodiscard]] std::optional<double> of_row(const Row& row, const std::string& measure) const;
  [[nodiscard]] std::optional<double> of_fit(const Fit& fit, const std::string& measure) const;
  [[nodiscard]] std::optional<double> of_spread(const std::string& term, const std::string& measure,
                                                const Fit* left_out) const;

  ScoringRules rules_;
  /// By replicate. A failed fit has no rows.
  std::vector<Fit> fits_;
};

}  // namespace hdsim
