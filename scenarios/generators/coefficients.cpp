#include "scenarios/generators/coefficients.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/random.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// More would fill the report with a row for each.
constexpr std::size_t kMostListed = 10;

void draw_coefficients(Options& table, const std::vector<std::string>& names, const Indices& offset,
                       Seed seed, Coefficients& coefficients) {
  const std::vector<double> uniform = table.numbers("uniform");
  const std::vector<double> normal = table.numbers("normal");
  const bool random_signs = table.boolean("random_signs").value_or(false);
  const std::optional<std::string> group = table.text("group");
  Indices columns = table.columns("at", names);
  const std::optional<Index> count = table.integer(
      "count", 1, std::ssize(names) - std::ssize(coefficients.values) - std::ssize(offset));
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
    std::erase_if(columns,
                  [&](Index j) { return coefficients.values.contains(j) || contains(offset, j); });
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

// A column's own name sets it alone, which lets a sweep draw a power curve.
void read_named_columns(Options& table, const std::vector<std::string>& names,
                        const std::vector<std::string>& reserved, Coefficients& coefficients) {
  for (const std::string& key : table.value().keys) {
    if (key.starts_with('x') && !contains(names, key))
      table.fail(key, fmt::format("there is no such column; p = {}", names.size()));
    if (contains(names, key) && !contains(reserved, key))
      coefficients.values[position_of(names, key)] = *table.number(key);
  }
}

void read_placed_values(Options& table, const std::vector<std::string>& names,
                        Coefficients& coefficients) {
  const Indices at = table.columns("at", names);
  const std::vector<double> values = table.numbers("values");
  table.find("count");
  table.finish();
  if (values.size() != at.size() && (values.size() != 1 || at.empty())) {
    table.fail(
        "values",
        at.empty()
            ? "say which columns get them, with at or count"
            : fmt::format(
                  "there are {} values for the {} columns of 'at'; give one each, or one for all",
                  values.size(), at.size()));
  }
  for (std::size_t k = 0; k < at.size(); ++k)
    coefficients.values.emplace(at[k], values[values.size() == 1 ? 0 : k]);
}

// A list holds the coefficients of the first columns, and the rest are 0.
Coefficients listed_in_order(Options& data, Index p) {
  const std::vector<double> values = data.numbers("coefficients");
  if (std::ssize(values) > p)
    data.fail("coefficients", fmt::format("there are {} values for {} columns", values.size(), p));
  Coefficients coefficients;
  for (Index j = 0; j < std::ssize(values); ++j) {
    if (values[j] == 0) continue;
    coefficients.values[j] = values[j];
    coefficients.listed.push_back(j);
  }
  coefficients.all_named = coefficients.listed.size() <= kMostListed;
  if (!coefficients.all_named) coefficients.listed.clear();
  return coefficients;
}

void plant(Options& table, const std::vector<std::string>& names, Indices taken, TruthSeed& seed,
           Coefficients& coefficients) {
  for (const auto& entry : coefficients.values) taken.push_back(entry.first);
  Planting planting(table, names, taken);
  table.finish();
  coefficients.all_named = false;
  if (planting.redrawn()) {
    coefficients.redrawn = std::move(planting);
    return;
  }
  const std::map<Index, double> planted =
      planting.draw(planting.is_random() ? seed.use().with("planted") : Seed());
  for (const auto& entry : planted) {
    coefficients.values.insert(entry);
    if (planted.size() <= kMostListed) coefficients.listed.push_back(entry.first);
  }
}

Coefficients read_table_of_coefficients(Options& data, const std::vector<std::string>& names,
                                        const Indices& offset, TruthSeed& seed) {
  Coefficients coefficients;
  std::optional<Options> table = data.table("coefficients");
  if (!table) return coefficients;
  const bool planted = Planting::is_asked(table->value(), names);
  std::vector<Options> draws = table->tables("drawn");
  std::vector<std::string> reserved{"at", "values", "drawn"};
  if (planted)
    reserved.insert(reserved.end(),
                    {"count", "decay", "uniform", "placement", "signs", "redraw", "except"});
  read_named_columns(*table, names, reserved, coefficients);
  if (!planted) read_placed_values(*table, names, coefficients);
  for (const auto& entry : coefficients.values) coefficients.listed.push_back(entry.first);
  for (Options& draw : draws)
    draw_coefficients(draw, names, offset, seed.use().with("coefficients"), coefficients);
  if (planted) plant(*table, names, offset, seed, coefficients);
  return coefficients;
}

}  // namespace

Coefficients read_coefficients(Options& data, const std::vector<std::string>& names,
                               const Indices& offset, const Indices& labels, TruthSeed& seed) {
  const Value* given = data.find("coefficients");
  Coefficients coefficients =
      given != nullptr && given->is(Value::Kind::list)
          ? listed_in_order(data, std::ssize(names))
          : read_table_of_coefficients(data, names, joined(offset, labels), seed);
  for (const Index j : labels) {
    if (coefficients.values.contains(j))
      data.fail("coefficients",
                fmt::format("{} labels the rows, and has no coefficient", names[j]));
  }
  for (const Index j : offset) {
    if (coefficients.values.contains(j))
      data.fail("coefficients",
                fmt::format("{} is the offset, whose coefficient is fixed at 1", names[j]));
  }
  return coefficients;
}

}  // namespace hdsim
