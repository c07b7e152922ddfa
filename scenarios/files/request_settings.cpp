#include "scenarios/files/request_settings.h"

#include <array>

#include "scenarios/files/csv.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::array<std::string_view, 4> kRequestSettings = {"n", "p", "family", "seed"};

}  // namespace

std::string request_line(const std::vector<std::string>& cells) {
  std::string line;
  for (const std::string& cell : cells)
    line += csv_quoted(replace_all(replace_all(cell, "\n", " "), "\r", " ")) + ',';
  line.back() = '\n';
  return line;
}

Value read_parameters(Options& options) {
  const std::optional<Options> given = options.table("parameters");
  if (!given) return {};
  for (const auto& entry : flatten(given->value())) {
    if (contains(kRequestSettings, entry.first))
      given->fail(entry.first, "every request has a setting of this name; choose another");
  }
  return given->value();
}

std::string format_settings(Index n, Index p, std::string_view family, Seed seed,
                            const Value& parameters) {
  std::vector<std::string> keys(kRequestSettings.begin(), kRequestSettings.end());
  // R's seeds are 32-bit and signed.
  std::vector<std::string> values{std::to_string(n), std::to_string(p), std::string(family),
                                  std::to_string(seed.value() >> 33U)};
  for (const auto& [key, value] : flatten(parameters)) {
    keys.push_back(key);
    values.push_back(value.plain());
  }
  return request_line(keys) + request_line(values);
}

}  // namespace hdsim
