#include "scenarios/generators/coefficients.h"

#include <fmt/format.h>

#include "methods/core/random.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

void draw_coefficients(Options& table, const std::vector<std::string>& names, Seed seed,
                       Coefficients& coefficients) {
  const std::vector<double> uniform = table.numbers("uniform");
  const std::vector<double> normal = table.numbers("normal");
  const bool random_signs = table.boolean("random_signs").value_or(false);
  const std::optional<std::string> group = table.text("group");
  Indices columns = table.columns("at", names);
  const std::optional<Index> count =
      table.integer("count", 1, std::ssize(names) - std::ssize(coefficients.values));
  table.finish();
  if (columns.empty() == !count) table.fail("count", "give either count or at");
  if (uniform.size() + normal.size() != 2 || uniform.size() == 1)
    table.fail("uniform", "give either uniform = [low, high] or normal = [mean, sd]");
  if (!uniform.empty() && uniform[0] > uniform[1])
    table.fail("uniform", "the first number must not exceed the second");
  if (!normal.empty() && normal[1] < 0)
    table.fail("normal", "the standard deviation must be 0 or more");

  seed = seed.with(fmt::format("{} | {} | {}", fmt::join(uniform, " "), fmt::join(normal, " "),
                               coefficients.values.size()));
  if (count) {
    columns = Random(seed.with("columns")).permutation(std::ssize(names));
    std::erase_if(columns, [&](Index j) { return coefficients.values.contains(j); });
    columns.resize(*count);
  }
  Random random(seed.with("values"));
  for (const Index j : columns) {
    const double value = normal.empty() ? uniform[0] + (uniform[1] - uniform[0]) * random.uniform()
                                        : normal[0] + normal[1] * random.normal();
    const double sign = random_signs && random.uniform() < 0.5 ? -1 : 1;
    if (!coefficients.values.emplace(j, sign * value).second)
      table.fail("at", fmt::format("column {} has a coefficient already", names[j]));
    (group ? coefficients.groups[*group] : coefficients.listed).push_back(j);
  }
}

}  // namespace

Coefficients read_coefficients(Options& data, const std::vector<std::string>& names, Seed seed) {
  Coefficients coefficients;
  std::optional<Options> table = data.table("coefficients");
  if (!table) return coefficients;
  const Indices at = table->columns("at", names);
  const std::vector<double> values = table->numbers("values");
  std::vector<Options> draws = table->tables("drawn");
  // A column's own name sets it alone, which lets a sweep draw a power curve.
  for (const std::string& key : table->value().keys) {
    if (key.starts_with('x') && !contains(names, key))
      table->fail(key, fmt::format("there is no such column; p = {}", names.size()));
    if (contains(names, key) && !contains(table->asked(), key))
      coefficients.values[position_of(names, key)] = *table->number(key);
  }
  table->finish();
  if (values.size() != at.size() && (values.size() != 1 || at.empty())) {
    table->fail(
        "values",
        fmt::format("there are {} values for the {} columns of 'at'; give one each, or one for all",
                    values.size(), at.size()));
  }
  for (std::size_t k = 0; k < at.size(); ++k)
    coefficients.values.emplace(at[k], values[values.size() == 1 ? 0 : k]);
  for (const auto& entry : coefficients.values) coefficients.listed.push_back(entry.first);
  for (Options& draw : draws)
    draw_coefficients(draw, names, seed.with("coefficients"), coefficients);
  return coefficients;
}

}  // namespace hdsim
