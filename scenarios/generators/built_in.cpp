#include "scenarios/generators/built_in.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/core/family_names.h"
#include "support/system/limits.h"

namespace hdsim {

std::vector<GeneratorEntry> built_in_generators() {
  return {regression_generator(), graph_generator(), real_data_generator(), external_generator()};
}

std::string implied_generator(const Value& data) {
  if (data.find("file") != nullptr) return "real-data";
  if (data.find("command") != nullptr) return "external";
  const Value* family = data.find("family");
  return family != nullptr && family->plain() == kGraphFamily ? "graph" : "regression";
}

// Two generators may describe their options in the same words.
std::string scenario_key(const Value& data, const std::string& generator, const std::string& key) {
  return (generator == implied_generator(data) ? "" : generator + ": ") + key;
}

std::optional<DataFamily> read_family(Options& data) {
  return data.choice<DataFamily>("family", {{"gaussian", DataFamily::gaussian},
                                            {"binomial", DataFamily::binomial},
                                            {"poisson", DataFamily::poisson},
                                            {"negative-binomial", DataFamily::negative_binomial},
                                            {"gaussian-graphical", DataFamily::graphical},
                                            {"cox", DataFamily::cox}});
}

DataSize read_size(Options& data) {
  data.required("n");
  DataSize size{.n = *data.integer("n", 3, kMostRows)};
  const auto rows = static_cast<double>(size.n);
  const std::optional<double> ratio =
      data.number("p_over_n", Range::closed(1 / rows, static_cast<double>(kMostColumns) / rows));
  if (ratio && data.find("p") != nullptr) data.fail("p_over_n", "give either p or p_over_n");
  if (!ratio) data.required("p");
  size.p = ratio ? std::lround(*ratio * rows) : *data.integer("p", 1, kMostColumns);
  if (const Index entries = size.n * size.p; entries > kMostEntries) {
    data.fail("p", fmt::format("n x p = {} would take {:.0f} GB a copy; the limit is {}", entries,
                               8e-9 * static_cast<double>(entries), kMostEntries));
  }
  return size;
}

Index read_test_size(Options& data, Index p) {
  return data.integer("test_n", 0, std::min(kMostRows, kMostEntries / p)).value_or(0);
}

Options kind_table(Options& data, std::string_view key, const std::vector<std::string>& kinds) {
  const Value* given = data.find(key);
  if (given != nullptr && given->is(Value::Kind::table)) return *data.table(key);
  Value table;
  table.entry("kind") = Value::of(kinds[data.word(key, kinds).value_or(0)]);
  return {table, fmt::format("data.{}", key)};
}

}  // namespace hdsim
