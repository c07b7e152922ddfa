#include "scenarios/generators/built_in.h"

#include <cmath>

#include <fmt/format.h>

#include "support/system/limits.h"

namespace hdsim {

std::vector<GeneratorEntry> built_in_generators() {
  return {regression_generator(), graph_generator(), real_data_generator(), external_generator()};
}

std::string implied_generator(const Value& data) {
  if (data.find("file") != nullptr) return "real-data";
  if (data.find("command") != nullptr) return "external";
  const Value* family = data.find("family");
  return family != nullptr && family->plain() == "gaussian-graphical" ? "graph" : "regression";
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
                                            {"gaussian-graphical", DataFamily::graphical}});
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

Options kind_table(Options& data, std::string_view key, const std::vector<std::string>& kinds) {
  const Value* given = data.find(key);
  if (given != nullptr && given->is(Value::Kind::table)) return *data.table(key);
  Value table;
  table.entry("kind") = Value::of(kinds[data.word(key, kinds).value_or(0)]);
  return {table, fmt::format("data.{}", key)};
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
  const auto says = [](const Value* value, std::string_view word) {
    return value != nullptr && value->plain() == word;
  };
  const auto has_items = [](const Value* value) {
    return value != nullptr && !value->items.empty();
  };
  const bool planted_once = !says(inner("coefficients", "redraw"), "true") &&
                            (says(inner("coefficients", "placement"), "random") ||
                             says(inner("coefficients", "signs"), "random") ||
                             has_items(inner("coefficients", "uniform")));
  if (!planted_once && !has_items(inner("coefficients", "drawn")) &&
      !says(inner("graph", "redraw"), "false") && !says(table.find("fixed_x"), "true") &&
      !says(inner("covariance", "kind"), "factor") && !has_items(inner("margins", "frequency")))
    return std::nullopt;
  const Value* pinned = table.find("truth_seed");
  return pinned != nullptr ? pinned->integer : study_seed;
}

}  // namespace hdsim
