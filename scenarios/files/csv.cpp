#include "scenarios/files/csv.h"

#include <cmath>

#include <fmt/format.h>

#include "support/values/text.h"

namespace hdsim {

std::string csv_quoted(std::string_view text) {
  if (text.find_first_of(",;\t\"\r\n") == std::string_view::npos && !text.starts_with('#'))
    return std::string(text);
  return '"' + replace_all(text, "\"", "\"\"") + '"';
}

std::string csv_text(std::string_view text) {
  const bool formula = trimmed(text).find_first_of("=+-@") == 0 && !parse_number(text);
  return csv_quoted(formula ? "'" + std::string(text) : std::string(text));
}

std::string csv_number(double value) {
  if (std::isinf(value)) return value > 0 ? "Inf" : "-Inf";
  return std::isnan(value) ? "NA" : fmt::format("{}", value + 0.0);
}

std::string csv_line(const std::vector<std::string>& cells) {
  std::string line;
  for (const std::string& cell : cells) line += csv_text(cell) + ',';
  if (!line.empty()) line.pop_back();
  return line + '\n';
}

void write_data_rows(const Dataset& data, std::ostream& out) {
  std::string line;
  for (Index i = 0; i < data.x.rows(); ++i) {
    line = data.y.size() > 0 ? csv_number(data.y[i]) + ',' : "";
    for (const double value : data.x.row(i)) fmt::format_to(std::back_inserter(line), "{},", value);
    line.back() = '\n';
    out << line;
  }
}

}  // namespace hdsim
