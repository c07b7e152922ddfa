#include "scenarios/generators/built_in.h"

#include <fmt/core.h>

#include "support/system/limits.h"

namespace hdsim {

std::vector<GeneratorEntry> built_in_generators() {
  return {regression_generator(), graph_generator(), real_data_generator()};
}

std::string implied_generator(const Value& data) {
  if (data.find("file") != nullptr) return "real-data";
  const Value* family = data.find("family");
  return family != nullptr && family->plain() == "gaussian-graphical" ? "graph" : "regression";
}

std::optional<DataFamily> read_family(Options& data) {
  return data.choice<DataFamily>("family", {{"gaussian", DataFamily::gaussian},
                                            {"binomial", DataFamily::binomial},
                                            {"poisson", DataFamily::poisson},
                                            {"negative-binomial", DataFamily::negative_binomial},
                                            {"gaussian-graphical", DataFamily::graphical}});
}

DataSize read_size(Options& data) {
  data.required("n");
  data.required("p");
  const DataSize size{*data.integer("n", 3, kMostRows), *data.integer("p", 1, kMostColumns)};
  if (const Index entries = size.n * size.p; entries > kMostEntries) {
    data.fail("p", fmt::format("n x p = {} would take {:.0f} GB a copy; the limit is {}", entries,
                               8e-9 * static_cast<double>(entries), kMostEntries));
  }
  return size;
}

Seed read_truth_seed(Options& data, Seed study_seed) {
  const std::optional<Index> seed =
      data.integer("truth_seed", 0, std::numeric_limits<Index>::max());
  return seed ? Seed(*seed) : study_seed;
}

std::optional<std::int64_t> seed_of_drawn_truth(const Value& table, std::int64_t study_seed) {
  const auto inner = [&](std::string_view outer, std::string_view key) {
    return table.find(outer) != nullptr ? table.find(outer)->find(key) : nullptr;
  };
  const Value* drawn = inner("coefficients", "drawn");
  const Value* redraw = inner("graph", "redraw");
  if ((drawn == nullptr || drawn->items.empty()) && (redraw == nullptr || redraw->integer != 0))
    return std::nullopt;
  const Value* pinned = table.find("truth_seed");
  return pinned != nullptr ? pinned->integer : study_seed;
}

}  // namespace hdsim
