#include "scenarios/own_code/repeat_watch.h"

#include <string_view>

#include "support/base/require.h"

namespace hdsim {
namespace {

std::size_t hash_of_numbers(const double* numbers, Index count) {
  return std::hash<std::string_view>()(
      {static_cast<const char*>(static_cast<const void*>(numbers)), count * sizeof(double)});
}

}  // namespace

// A seed that is set after x is drawn leaves the data different, and only their noise the same.
bool RepeatWatch::repeats_noise(Seed seed, const Sample& sample) {
  if (sample.data.family != Family::gaussian) return false;
  Vector noise = sample.data.y;
  for (Index j = 0; j < sample.data.x.cols(); ++j) {
    if (sample.truth.coefficients[j] != 0)
      noise -= sample.truth.coefficients[j] * sample.data.x.col(j);
  }
  noise.array() -= noise.mean();
  if (noise_.size() == 0) {
    noise_ = noise;
    noise_seed_ = seed;
  }
  constexpr double kRounding = 1e-6;
  return seed.value() != noise_seed_.value() && noise.norm() > kRounding * sample.data.y.norm() &&
         (noise - noise_).norm() < kRounding * noise.norm();
}

void RepeatWatch::check(Seed seed, const std::string& random_state, Sample& sample) {
  const Dataset& data = sample.data;
  const std::size_t hash =
      Seed(hash_of_numbers(data.x.data(), data.x.size()))
          .with(hash_of_numbers(data.y.data(), data.y.size()))
          .with(sample.attachment.holds_response ? std::hash<std::string>()(sample.attachment.bytes)
                                                 : 0)
          .value();
  const auto seen_before = [&](FirstSeeds& seen, std::size_t key) {
    return seen.try_emplace(key, seed.value()).first->second != seed.value();
  };
  constexpr std::string_view kRemedy =
      "its random numbers must come from the seed that hdsim sets or sends, so remove any seed of "
      "its own, such as set.seed()";
  const std::lock_guard lock(mutex_);
  const bool same_data = seen_before(data_, hash);
  const bool same_state =
      !random_state.empty() && seen_before(states_, std::hash<std::string>()(random_state));
  const bool same_noise = repeats_noise(seed, sample);
  if (same_data) {
    // A few small tables of counts can be the same by chance.
    constexpr Index kMostChanceRepeats = 3;
    const bool by_chance = !same_state && ++repeats_ <= kMostChanceRepeats &&
                           (data.y.array() == data.y.array().round()).all();
    require(by_chance || data_.size() > 1, "every replicate gets the same data set; {}", kRemedy);
    sample.warnings.push_back(fmt::format("it repeats the data of another replicate; {}", kRemedy));
  } else if (same_state || same_noise) {
    sample.warnings.push_back(
        fmt::format("it repeats the {} of another replicate, so the two are not independent; {}",
                    same_noise ? "noise" : "random numbers", kRemedy));
  }
}

}  // namespace hdsim
