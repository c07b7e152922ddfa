#include "methods/bayesian/slab_discoveries.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr Index kWordBits = 64;

Index words_for(Index sweeps) { return (sweeps + kWordBits - 1) / kWordBits; }

std::vector<double> shares_of(const std::vector<DrawSet>& included) {
  std::vector<double> shares;
  for (const DrawSet& draws : included) shares.push_back(draws.empty() ? 0 : draws.share());
  return shares;
}

struct CandidateSet {
  Indices columns;
  double error;
  /// The chance that the set holds a signal, over its size.
  double worth;
};

// A stand-in appears mostly where the set has no column, whereas another signal appears anywhere.
Index best_stand_in(const Indices& pool, const std::vector<DrawSet>& included,
                    const DrawSet& covered) {
  const double held = covered.share();
  Index best = -1;
  double most = 0;
  for (const Index j : pool) {
    const double inside = included[j].share_also_in(covered);
    const double outside = included[j].share() - inside;
    if (outside > most + 1e-12 && outside * held > 2 * inside * (1 - held) + 1e-12)
      std::tie(best, most) = std::pair(j, outside);
  }
  return best;
}

// Grows a set from one column, and adds each stage of it that is more likely right than wrong.
void add_candidates(Index first, Indices pool, const SlabColumns& columns,
                    const std::vector<DrawSet>& included, std::vector<CandidateSet>& found) {
  constexpr std::size_t kLargestSet = 10;
  constexpr double kLeastCorrelation = 0.5;
  constexpr double kSure = 0.999;
  Indices set;
  double size = 0;
  DrawSet covered = included[first];
  for (Index next = first; next >= 0; next = best_stand_in(pool, included, covered)) {
    set.push_back(next);
    size += static_cast<double>(columns.originals(next).size());
    covered |= included[next];
    if (covered.share() > 0.5)
      found.push_back({set, covered.guarded_miss(), (1 - covered.guarded_miss()) / size});
    if (set.size() == kLargestSet || covered.share() >= kSure) return;
    std::erase_if(pool, [&](Index j) {
      return j == next || std::abs(columns.correlation(j, next)) < kLeastCorrelation;
    });
  }
}

// Takes the sets in order of their worth less the price of their error, while the budget lasts.
Indices sets_at_price(const std::vector<CandidateSet>& candidates, double price, ErrorRate rate,
                      double budget) {
  std::vector<double> gains;
  for (const CandidateSet& set : candidates) gains.push_back(set.worth - price * set.error);
  Indices taken;
  std::set<Index> used;
  double errors = 0;
  for (const Index k : largest(gains, std::ssize(gains))) {
    const CandidateSet& set = candidates[k];
    const double allowed =
        rate == ErrorRate::family_wise ? budget : budget * static_cast<double>(taken.size() + 1);
    if (errors + set.error > allowed ||
        std::ranges::any_of(set.columns, [&](Index j) { return used.contains(j); }))
      continue;
    taken.push_back(k);
    used.insert(set.columns.begin(), set.columns.end());
    errors += set.error;
  }
  return taken;
}

}  // namespace

DrawSet::DrawSet(Index sweeps) : sweeps_(sweeps), words_(kSlabChains * words_for(sweeps)) {}

void DrawSet::add(Index draw) {
  const Index sweep = draw % sweeps_;
  words_[draw / sweeps_ * words_for(sweeps_) + sweep / kWordBits] |=
      std::uint64_t{1} << static_cast<unsigned>(sweep % kWordBits);
}

DrawSet& DrawSet::operator|=(const DrawSet& other) {
  for (std::size_t k = 0; k < words_.size(); ++k) words_[k] |= other.words_[k];
  return *this;
}

DrawSet& DrawSet::operator&=(const DrawSet& other) {
  for (std::size_t k = 0; k < words_.size(); ++k) words_[k] &= other.words_[k];
  return *this;
}

Eigen::Array<double, kSlabChains, 1> DrawSet::shares() const {
  Eigen::Array<double, kSlabChains, 1> counts;
  const Index length = words_for(sweeps_);
  for (Index chain = 0; chain < kSlabChains; ++chain) {
    int count = 0;
    for (Index k = 0; k < length; ++k) count += std::popcount(words_[chain * length + k]);
    counts[chain] = count;
  }
  return counts / static_cast<double>(sweeps_);
}

double DrawSet::share_also_in(const DrawSet& other) const {
  Index count = 0;
  for (std::size_t k = 0; k < words_.size(); ++k)
    count += std::popcount(words_[k] & other.words_[k]);
  return static_cast<double>(count) / static_cast<double>(kSlabChains * sweeps_);
}

double DrawSet::error() const {
  const Eigen::Array<double, kSlabChains, 1> each = shares();
  return std::sqrt((each - each.mean()).square().sum() / (kSlabChains * (kSlabChains - 1)));
}

std::vector<DrawSet> inclusions(const SlabColumns& columns, const std::vector<SlabDraw>& draws) {
  std::vector<DrawSet> included(columns.count());
  for (Index d = 0; d < std::ssize(draws); ++d) {
    for (const Index j : draws[d].members) {
      if (j < columns.fixed()) continue;
      if (included[j].empty()) included[j] = DrawSet(std::ssize(draws) / kSlabChains);
      included[j].add(d);
    }
  }
  return included;
}

Indices single_discoveries(const SlabColumns& columns, const std::vector<DrawSet>& included,
                           ErrorRate rate, double level) {
  const std::vector<double> shares = shares_of(included);
  Indices found;
  DrawSet all_present;
  double expected_false = 0;
  for (const Index j : largest(shares, columns.count(), 0.5)) {
    if (columns.originals(j).size() > 1) continue;
    if (found.empty()) all_present = included[j];
    all_present &= included[j];
    expected_false += 1 - shares[j];
    const double error = rate == ErrorRate::family_wise
                             ? all_present.guarded_miss()
                             : expected_false / static_cast<double>(found.size() + 1);
    if (error > level) break;
    found.push_back(j);
  }
  return found;
}

std::vector<Indices> set_discoveries(const SlabColumns& columns,
                                     const std::vector<DrawSet>& included, ErrorRate rate,
                                     double level) {
  constexpr double kLeastFirstShare = 0.1;
  const std::vector<double> shares = shares_of(included);
  const Indices pool = largest(shares, columns.count());
  std::vector<CandidateSet> candidates;
  for (const Index j : pool) {
    check_cancelled();
    if (shares[j] >= kLeastFirstShare) add_candidates(j, pool, columns, included, candidates);
  }
  Indices best;
  double most = 0;
  for (int step = -4; step <= 20; ++step) {
    // The sets are fitted to the same draws that judge them, so they may spend only half the level.
    const Indices taken = sets_at_price(candidates, std::exp2(step / 2.0), rate, level / 2);
    double worth = 0;
    for (const Index k : taken) worth += candidates[k].worth;
    if (worth > most + 1e-12) std::tie(best, most) = std::pair(taken, worth);
  }
  std::ranges::stable_sort(best, std::greater(), [&](Index k) { return candidates[k].worth; });
  std::vector<Indices> sets;
  for (const Index k : best) sets.push_back(candidates[k].columns);
  return sets;
}

}  // namespace hdsim
