#include "scenarios/generators/planting.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/random.h"
#include "support/base/ordering.h"

namespace hdsim {

bool Planting::is_asked(const Value& table, const std::vector<std::string>& names) {
  // A column's own coefficient is a number, so none of these can be one.
  const bool certain =
      (table.find("values") != nullptr && table.find("at") == nullptr) ||
      std::ranges::any_of(std::array{"placement", "signs", "redraw", "decay", "uniform"},
                          [&](const char* key) {
                            return table.find(key) != nullptr && !table.find(key)->is_numeric();
                          });
  const auto has = [&](const std::string& key) {
    return table.find(key) != nullptr && (certain || !contains(names, key));
  };
  return has("count") || has("decay");
}

Planting::Planting(Options& table, const std::vector<std::string>& names, const Indices& taken) {
  if (table.find("at") != nullptr)
    table.fail("at",
               "count and decay choose the columns themselves, so leave out either them or at");
  std::vector<bool> closed(names.size());
  for (const Index j : joined(taken, table.columns("except", names))) closed[j] = true;
  for (Index j = 0; j < std::ssize(names); ++j) {
    if (!closed[j]) free_.push_back(j);
  }
  read_sizes(table, table.integer("count", 0, std::ssize(free_)).value_or(std::ssize(free_)));
  redrawn_ = table.boolean("redraw").value_or(false);
  placement_ = table
                   .choice<Placement>("placement", {{"first", Placement::first},
                                                    {"even", Placement::even},
                                                    {"random", Placement::random},
                                                    {"adjacent", Placement::adjacent}})
                   .value_or(Placement::first);
  signs_ = table
               .choice<Signs>("signs", {{"given", Signs::given},
                                        {"alternating", Signs::alternating},
                                        {"random", Signs::random}})
               .value_or(Signs::given);
  if (redrawn_ && !is_random() && table.find("placement") == nullptr)
    table.fail("redraw",
               "nothing is drawn; add placement = \"random\", signs = \"random\" or uniform");
}

void Planting::read_sizes(Options& table, Index count) {
  sizes_ = table.numbers("values");
  uniform_ = table.numbers("uniform");
  if (!uniform_.empty() && (uniform_.size() != 2 || uniform_[0] > uniform_[1] || !sizes_.empty()))
    table.fail("uniform", "give [low, high], and then no values");
  if (sizes_.size() > 1 && std::ssize(sizes_) != count)
    table.fail("values", fmt::format("give one value for all, or one for each of the {}", count));
  sizes_.resize(count, sizes_.empty() ? 1 : sizes_[0]);
  std::optional<Options> decay = table.table("decay");
  if (!decay) return;
  decay->required("kind");
  decay->required("rate");
  const bool geometric = decay->word("kind", {"power", "geometric"}) == 1;
  const double rate = *decay->number("rate", Range::closed(0, geometric ? 1 : 100));
  decay->finish();
  for (Index k = 0; k < count; ++k) {
    const auto place = static_cast<double>(k);
    sizes_[k] *= geometric ? std::pow(rate, place) : std::pow(place + 1, -rate);
  }
}

std::map<Index, double> Planting::draw(Seed seed) const {
  const Index count = std::ssize(sizes_);
  const Index room = std::ssize(free_);
  const Indices order = placement_ == Placement::random
                            ? Random(seed.with("columns")).permutation(room)
                            : first_indices(room);
  const Index start =
      placement_ == Placement::adjacent ? Random(seed.with("columns")).below(room - count + 1) : 0;
  Random sizes(seed.with("sizes"));
  Random signs(seed.with("signs"));
  std::map<Index, double> values;
  for (Index k = 0; k < count; ++k) {
    double value = sizes_[k];
    if (!uniform_.empty()) value *= uniform_[0] + (uniform_[1] - uniform_[0]) * sizes.uniform();
    const bool flipped = signs_ == Signs::random ? signs.uniform() < 0.5
                                                 : signs_ == Signs::alternating && k % 2 == 1;
    values[free_[order[placement_ == Placement::even ? k * room / count : start + k]]] =
        (flipped ? -value : value) + 0.0;
  }
  return values;
}

std::string Planting::key() const {
  Seed columns;
  for (const Index j : free_) columns = columns.with(j);
  return fmt::format("redrawn {} {} {}; {}; {}", columns.value(), static_cast<int>(placement_),
                     static_cast<int>(signs_), fmt::join(uniform_, " "), fmt::join(sizes_, " "));
}

}  // namespace hdsim
