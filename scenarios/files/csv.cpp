#include "scenarios/files/csv.h"

#include <cmath>

#include <fmt/format.h>

#include "support/base/ordering.h"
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

std::vector<std::string> data_header(const Dataset& data) {
  std::vector<std::string> header = data.names;
  if (data.events.size() > 0) header.insert(header.begin(), "status");
  if (data.y.size() > 0) header.insert(header.begin(), "y");
  return header;
}

void write_data_rows(const Dataset& data, std::ostream& out) {
  // The columns are read a band of rows at a time, so that the data are never copied whole.
  constexpr Index kBands = 16;
  const SharedColumns x = data.predictors();
  const Index height = x->rows() / kBands + 1;
  Matrix band(height, x->count());
  std::string line;
  for (Index top = 0; top < x->rows(); top += height) {
    Indices rows = first_indices(std::min(height, x->rows() - top));
    for (Index& row : rows) row += top;
    for (Index j = 0; j < x->count(); ++j) x->read(j, rows, band.col(j).data());
    for (const Index i : rows) {
      line = data.y.size() > 0 ? csv_number(data.y[i]) + ',' : "";
      if (data.events.size() > 0) line += csv_number(data.events[i]) + ',';
      for (const double value : band.row(i - top)) {
        if (std::isnan(value)) {
          line += "NA,";
        } else {
          fmt::format_to(std::back_inserter(line), "{},", value);
        }
      }
      line.back() = '\n';
      out << line;
    }
  }
}

}  // namespace hdsim
