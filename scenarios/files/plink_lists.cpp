#include "scenarios/files/plink_lists.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_map>

#include "scenarios/files/cell_codes.h"
#include "scenarios/files/columns.h"
#include "scenarios/files/delimited.h"
#include "scenarios/files/layout.h"
#include "scenarios/files/pairing.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kPlinkCells = 6;

// PLINK knows no quotes, so its lines are split here.
std::vector<std::string_view> plink_cells(std::string_view line) {
  constexpr std::string_view kSpaces = " \t\r";
  std::vector<std::string_view> cells;
  for (std::size_t start = line.find_first_not_of(kSpaces); start != std::string_view::npos;) {
    const std::size_t end = line.find_first_of(kSpaces, start);
    cells.push_back(line.substr(start, end - start));
    start = line.find_first_not_of(kSpaces, end);
  }
  return cells;
}

template <typename Visit>
void each_plink_line(std::string_view text, const std::string& source, const Visit& visit) {
  for (Index line = 1; !text.empty(); ++line) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1) + 1;
    const std::vector<std::string_view> cells = plink_cells(trimmed(text.substr(0, end)));
    text.remove_prefix(end);
    if (cells.empty()) continue;
    require(cells.size() == kPlinkCells, "{}, line {}: it has {} cells, but PLINK writes {}",
            source, line, cells.size(), kPlinkCells);
    visit(cells, line);
  }
}

// A table reads an identifier such as 007 as a number.
std::string sample_key(std::string_view family, std::string_view sample) {
  const auto plain = [](std::string_view cell) {
    return parse_number(cell) ? fmt::format("{}", *parse_number(cell)) : std::string(cell);
  };
  return plain(family) + ' ' + plain(sample);
}

std::string bare_chromosome(std::string_view name) {
  const std::string lower = lower_case(name);
  return lower.starts_with("chr") ? lower.substr(3) : lower;
}

void name_headless_columns(const Samples& samples, std::string_view stem, std::string& text) {
  const std::string_view line = std::string_view(text).substr(0, text.find('\n'));
  const std::vector<std::string_view> cells = plink_cells(line);
  if (cells.size() < 3 || contains(std::array<std::string_view, 2>{"FID", "#FID"}, cells[0]))
    return;
  if (!contains(samples.keys, sample_key(cells[0], cells[1])) &&
      !std::all_of(cells.begin() + 2, cells.end(),
                   [](std::string_view cell) { return parse_number(cell) || cell == "NA"; }))
    return;
  const char separator = contains(line, ' ') ? ' ' : '\t';
  std::string header = fmt::format("FID{}IID", separator);
  for (std::size_t k = 2; k < cells.size(); ++k)
    header += fmt::format("{}{}{}", separator, stem, k - 1);
  text.insert(0, header + '\n');
}

Indices rows_by_plink_keys(const Samples& samples, const RawTable& table) {
  std::unordered_map<std::string, Index> rows;
  for (Index row = 0; row < table.values.rows(); ++row) {
    const std::string key = sample_key(table.cell(row, 0), table.cell(row, 1));
    require(rows.emplace(key, row).second, "{}: the sample '{}' is repeated", table.where(row),
            key);
  }
  Indices found;
  for (const std::string& key : samples.keys)
    found.push_back(rows.contains(key) ? rows[key] : kUnmatched);
  require(std::ranges::count(found, kUnmatched) < std::ssize(found),
          "{} has none of the samples of {}, whose first FID and IID are '{}'", table.source,
          samples.table.source, samples.keys[0]);
  return found;
}

}  // namespace

Variants parse_bim(std::string_view text, const std::string& source) {
  Variants variants;
  Loci& loci = variants.loci;
  std::unordered_map<std::string_view, double> places;
  each_plink_line(text, source, [&](const std::vector<std::string_view>& cells, Index line) {
    const double position = parse_number(cells[3]).value_or(kMissing);
    require(std::isfinite(position), "{}, line {}: the position '{}' is not a number", source, line,
            shortened(cells[3], 40));
    const auto [place, is_new] = places.try_emplace(cells[0], static_cast<double>(places.size()));
    if (is_new) loci.chromosomes.emplace_back(cells[0]);
    loci.chromosome.push_back(place->second);
    loci.position.push_back(position);
    variants.names.push_back(cells[1] == "." ? fmt::format("{}:{}", cells[0], cells[3])
                                             : std::string(cells[1]));
  });
  require(!variants.names.empty(), "{} has no SNPs", source);
  return variants;
}

Samples parse_fam(std::string_view text, const std::string& source) {
  Samples samples{.table = {.source = source, .names = {"SEX", "PHENOTYPE"}, .corner = "IID"}};
  RawTable& table = samples.table;
  std::vector<std::string> families;
  std::vector<double> numbers;
  std::set<std::string> seen;
  each_plink_line(text, source, [&](const std::vector<std::string_view>& cells, Index line) {
    require(seen.insert(sample_key(cells[0], cells[1])).second,
            "{}, line {}: the sample '{} {}' is repeated", source, line, shortened(cells[0], 40),
            shortened(cells[1], 40));
    samples.keys.push_back(sample_key(cells[0], cells[1]));
    families.emplace_back(cells[0]);
    table.row_names.emplace_back(cells[1]);
    table.lines.push_back(line);
    numbers.push_back(cells[4] == "1" ? 1 : cells[4] == "2" ? 2 : kMissing);
    numbers.push_back(parse_number(cells[5]).value_or(kMissing));
  });
  require(!families.empty(), "{} has no samples", source);
  table.values = Eigen::Map<const Matrix>(numbers.data(), 2, std::ssize(families)).transpose();
  apply_plink_codes(table, 1);
  if (std::set(table.row_names.begin(), table.row_names.end()).size() < families.size()) {
    for (std::size_t row = 0; row < families.size(); ++row)
      table.row_names[row].insert(0, families[row] + "_");
  }
  return samples;
}

RawTable table_for_samples(const Samples& samples, std::string text, const std::string& source,
                           std::string_view stem, const DataFileOptions& options,
                           std::vector<std::string>& notes) {
  name_headless_columns(samples, stem, text);
  RawTable given =
      parse_table(text, source,
                  {.decimal = options.decimal, .header = true, .missing = options.missing}, notes);
  const bool plink = is_plink_table(given);
  const Indices rows =
      plink ? rows_by_plink_keys(samples, given) : match_rows(samples.table, given, options);
  RawTable table{.source = source,
                 .names = given.names,
                 .row_names = samples.table.row_names,
                 .values = Matrix::Constant(std::ssize(rows), given.values.cols(), kMissing),
                 .corner = "IID"};
  for (Index row = 0; row < std::ssize(rows); ++row) {
    if (rows[row] == kUnmatched) continue;
    table.values.row(row) = given.values.row(rows[row]);
    for (const auto& [column, cells] : given.texts) {
      if (cells.contains(rows[row])) table.texts[column][row] = cells.at(rows[row]);
    }
  }
  for (Index j = 0; j < table.values.cols() && plink; ++j) apply_missing_codes(table, j, {"-9"});
  if (const Index lacking = std::ranges::count(rows, kUnmatched); lacking > 0)
    notes.push_back(fmt::format("{} lacks {} of the {} samples", source, lacking, rows.size()));
  return table;
}

std::vector<bool> in_regions(const Loci& loci, const std::vector<std::string>& regions) {
  std::vector<bool> inside(loci.position.size(), regions.empty());
  std::vector<std::string> known;
  for (const std::string& name : loci.chromosomes) known.push_back(bare_chromosome(name));
  for (const std::string& region : regions) {
    const std::size_t colon = std::min(region.find(':'), region.size());
    const std::vector<std::string> ends =
        colon == region.size() ? std::vector<std::string>{"-1e300", "1e300"}
                               : split(replace_all(region.substr(colon + 1), ",", ""), '-');
    const double first = ends.size() == 2 ? parse_number(ends[0]).value_or(kMissing) : kMissing;
    const double last = ends.size() == 2 ? parse_number(ends[1]).value_or(kMissing) : kMissing;
    require(first <= last,
            "‹region› {}: expected a chromosome, or one with two positions, as in 7:1000-2000",
            region);
    const Index chromosome = position_of(known, bare_chromosome(region.substr(0, colon)));
    require(chromosome < std::ssize(known), "‹region› {}: the chromosomes are {}", region,
            shortened(listed(loci.chromosomes), 200));
    for (std::size_t j = 0; j < inside.size(); ++j)
      inside[j] = inside[j] || (loci.chromosome[j] == static_cast<double>(chromosome) &&
                                loci.position[j] >= first && loci.position[j] <= last);
  }
  return inside;
}

}  // namespace hdsim
