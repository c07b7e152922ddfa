#include "scenarios/files/pairing.h"

#include <algorithm>
#include <map>
#include <set>

#include "scenarios/files/cell_codes.h"
#include "scenarios/files/header_row.h"
#include "scenarios/files/survival_columns.h"
#include "scenarios/files/workbook.h"
#include "support/base/note.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

/// One way to tell a table's rows apart.
struct RowKeys {
  std::string title;
  std::vector<std::string> keys;
  std::optional<Index> column{};
  /// The names are the numbers that R and pandas write, which say where a row stood and not whose
  /// it is.
  bool positions = false;
};

// Identifiers keep their meaning as 007 or 7, and as the path of an alignment or its sample.
std::vector<std::string> plain_keys(std::vector<std::string> keys) {
  for (std::string& key : keys) {
    if (key.ends_with(".bam") || key.ends_with(".sam"))
      key = key.substr(0, key.size() - 4).substr(key.rfind('/') + 1);
    if (const std::optional<double> number = parse_number(key)) key = fmt::format("{}", *number);
  }
  return keys;
}

Index count_shared(const std::vector<std::string>& a, const std::vector<std::string>& b) {
  const std::set<std::string> known(b.begin(), b.end());
  return std::count_if(a.begin(), a.end(), [&](const auto& key) { return known.contains(key); });
}

bool has_no_title(const std::string& title) {
  return title.empty() || title == "X" || title == "Unnamed: 0" || title == "...1";
}

bool are_positions(const std::string& title, const std::vector<std::string>& keys) {
  if (!std::all_of(keys.begin(), keys.end(), is_digits)) return false;
  if (has_no_title(title)) return true;
  const std::string name = lower_case(title);
  if (is_identifier_name(title) && !name.starts_with("row") && name != "index" && name != "obs")
    return false;
  const std::size_t first = keys[0] == "0" ? 0 : 1;
  for (std::size_t row = 0; row < keys.size(); ++row) {
    if (keys[row] != std::to_string(first + row)) return false;
  }
  return true;
}

// The row names first, and then each column that could serve as such.
std::vector<RowKeys> possible_keys(const RawTable& table, std::optional<Index> response) {
  constexpr std::size_t kMostTried = 20;
  std::vector<RowKeys> found;
  if (!table.row_names.empty()) found.push_back({table.corner, table.row_names});
  for (Index j = 0; j < std::ssize(table.names) && found.size() < kMostTried; ++j) {
    const bool text = table.texts.contains(j) && table.values.col(j).array().isNaN().all();
    if (j == response || (!text && !is_identifier_name(table.names[j]))) continue;
    std::vector<std::string> keys = column_texts(table, j);
    // A few repeats are a mistake to report; many mean a grouping.
    if (10 * std::set(keys.begin(), keys.end()).size() > 9 * keys.size())
      found.push_back({table.names[j], std::move(keys), j});
  }
  for (RowKeys& option : found) option.positions = are_positions(option.title, option.keys);
  return found;
}

// Identifiers beat positions. Then a title in common counts, and then the number of matches.
std::pair<RowKeys, RowKeys> choose_keys(const std::vector<RowKeys>& ours,
                                        const std::vector<RowKeys>& theirs) {
  std::pair best{ours[0], theirs[0]};
  std::tuple<int, bool, Index> best_score{-1, false, 0};
  for (const RowKeys& a : ours) {
    for (const RowKeys& b : theirs) {
      const Index shared = count_shared(plain_keys(a.keys), plain_keys(b.keys));
      const bool same_title = !has_no_title(a.title) && lower_case(a.title) == lower_case(b.title);
      const bool usual = &a == ours.data() && &b == theirs.data();
      // A sample's number in one file is not a position in the other just because both are small.
      if (shared == 0 || (!usual && !same_title && (a.positions || b.positions))) continue;
      const bool named = same_title || (!a.positions && !b.positions);
      const std::tuple score{named ? (a.positions && b.positions ? 1 : 2) : 0, same_title, shared};
      if (usual && !a.positions && !b.positions && shared == std::ssize(a.keys)) return {a, b};
      if (score <= best_score) continue;
      best_score = score;
      best = {a, b};
    }
  }
  return best;
}

// Row numbers pair rows rightly only if both files were written in one order.
void check_positions(const RawTable& predictors, const ResponseColumn& response,
                     const std::vector<RowKeys>& ours, const std::vector<RowKeys>& theirs,
                     std::vector<std::string>& notes) {
  const RawTable& other = *response.table;
  const auto identifier = [](const std::vector<RowKeys>& options) {
    const auto found = std::find_if(options.begin(), options.end(),
                                    [](const RowKeys& option) { return !option.positions; });
    return found == options.end() ? nullptr : &*found;
  };
  const RowKeys* a = identifier(ours);
  const RowKeys* b = identifier(theirs);
  if (a != nullptr && b != nullptr) {
    refuse(
        "{} and {} share only row numbers: their identifiers, such as '{}' in '{}' and '{}' in "
        "'{}', have no value in common. Spell them alike in both files",
        predictors.source, other.source, a->keys[0], a->title, b->keys[0], b->title);
  }
  for (Index k = 0; k < std::ssize(other.names); ++k) {
    const Index j = position_of(predictors.names, other.names[k]);
    const auto values = other.values.col(k).array();
    if (j == std::ssize(predictors.names) || k == response.column || other.names[k].empty() ||
        !(values.isNaN() || values == values.floor()).all())
      continue;
    for (Index row = 0; row < std::ssize(response.rows); ++row) {
      if (response.rows[row] == kUnmatched) continue;
      const std::string here = predictors.cell(row, j);
      const std::string there = other.cell(response.rows[row], k);
      if (here.empty() || there.empty() || here == there) continue;
      refuse(
          "{}: '{}' is '{}', but '{}' in the row of that number in {}, so row numbers do not "
          "pair the files. Name a column of identifiers with ‹row_names›",
          predictors.where(row), other.names[k], here, there, other.source);
    }
  }
  // Numbers that all exceed the count of rows are identifiers after all.
  const std::vector<std::string>& keys = ours[0].keys;
  if (std::all_of(keys.begin(), keys.end(), [&](const std::string& key) {
        return parse_number(key) > static_cast<double>(keys.size());
      }))
    return;
  notes.push_back(
      Note::warning(
          fmt::format(
              "{} and {} are paired by their row numbers, which is right only if both list the "
              "samples in one order; to be sure, give both a column of identifiers",
              predictors.source, other.source))
          .line());
}

Index read_response_table(const DataFileOptions& options, RawTable& table,
                          std::vector<std::string>& notes) {
  const std::string text = read_table_text(options.response_file, options.sheet, notes);
  TableFormat format{.decimal = options.decimal, .named_rows = true, .missing = options.missing};
  std::vector<std::string> read;
  table = parse_table(text, options.response_file, format, read);
  const auto is_first = [&](const std::vector<std::string>& names) {
    return !find_column(table, names) && find_column({.names = {table.corner}}, names);
  };
  if (is_first(options.response) || is_first(event_names(options))) {
    format.named_rows = false;
    read.clear();
    table = parse_table(text, options.response_file, format, read);
  }
  notes.insert(notes.end(), read.begin(), read.end());
  require(!table.names.empty(), "{} has no header: its first line must name the columns",
          table.source);
  refuse_compound_response(table, options);
  const bool plink = is_plink_table(table);
  if (plink) name_plink_rows(table);
  Indices others = first_indices(std::ssize(table.names));
  if (others.size() > 1) {
    std::erase_if(others, [&](Index j) {
      return is_identifier_name(table.names[j]) || table.names[j] == options.row_names;
    });
  }
  const bool only_column = others.size() == 1 && options.response == DataFileOptions().response &&
                           !find_column(table, options.response);
  const Index column =
      only_column ? others[0] : require_column(table, options.response, "‹response›");
  if (plink) apply_plink_codes(table, column);
  if (!options.missing.empty()) apply_missing_codes(table, column, options.missing);
  return column;
}

Indices pair_rows(const RawTable& predictors, RowKeys ours, const RawTable& other, RowKeys theirs,
                  bool drop_unmatched) {
  if (count_shared(plain_keys(ours.keys), plain_keys(theirs.keys)) >
      count_shared(ours.keys, theirs.keys)) {
    ours.keys = plain_keys(ours.keys);
    theirs.keys = plain_keys(theirs.keys);
  }
  std::map<std::string, Index> rows;
  for (Index row = 0; row < std::ssize(theirs.keys); ++row) {
    if (!rows.emplace(theirs.keys[row], row).second)
      refuse("{}: the row name '{}' is repeated", other.where(row), theirs.keys[row]);
  }
  const bool any = count_shared(ours.keys, theirs.keys) > 0;
  std::set<std::string> seen;
  Indices paired;
  for (Index row = 0; row < std::ssize(ours.keys); ++row) {
    const std::string& name = ours.keys[row];
    if (!seen.insert(name).second)
      refuse("{}: the row name '{}' is repeated", predictors.where(row), name);
    const bool found = !name.empty() && rows.contains(name);
    if (!found && !(any && drop_unmatched)) {
      refuse("{}: {} has no row named '{}'; {}", predictors.where(row), other.source, name,
             any ? "‹drop_unmatched› leaves such rows out"
                 : fmt::format("no name matches, and its first is '{}'. Check ‹row_names› and "
                               "‹transpose›",
                               theirs.keys[0]));
    }
    paired.push_back(found ? rows[name] : kUnmatched);
  }
  return paired;
}

}  // namespace

Indices match_rows(const RawTable& named, const RawTable& other, const DataFileOptions& options) {
  std::vector<RowKeys> theirs = possible_keys(other, std::nullopt);
  if (const std::optional<Index> column =
          options.row_names.empty() ? std::nullopt : find_column(other, {options.row_names}))
    theirs = {{other.names[*column], column_texts(other, *column), column}};
  require(!theirs.empty(), "{} has no column of identifiers; name it with ‹row_names›",
          other.source);
  const auto [ours, chosen] = choose_keys({{named.corner, named.row_names}}, theirs);
  require(
      !chosen.positions || !has_no_title(chosen.title),
      "{} has only row numbers to match with {}; name its column of identifiers with ‹row_names›",
      other.source, named.source);
  return pair_rows(named, ours, other, chosen, true);
}

ResponseColumn match_response(const RawTable& predictors, const DataFileOptions& options,
                              std::vector<Role>& roles, RawTable& storage,
                              std::vector<std::string>& notes) {
  const bool chosen = !options.row_names.empty();
  const std::vector<RowKeys> ours =
      chosen ? std::vector<RowKeys>{{predictors.corner, predictors.row_names}}
             : possible_keys(predictors, std::nullopt);
  require(!ours.empty(), "{} has no row names to match with {}; name their column with ‹row_names›",
          predictors.source, options.response_file);
  ResponseColumn response{.table = &storage,
                          .column = read_response_table(options, storage, notes)};
  std::vector<RowKeys> theirs = possible_keys(storage, response.column);
  if (const std::optional<Index> column =
          chosen ? find_column(storage, {options.row_names}) : std::nullopt)
    theirs = {{storage.names[*column], column_texts(storage, *column), column}};
  require(!theirs.empty(), "{} has no column of identifiers; name it with ‹row_names›",
          storage.source);
  const auto [a, b] = choose_keys(ours, theirs);
  if (a.column) roles[*a.column] = Role::unused;
  response.rows = pair_rows(predictors, a, storage, b, options.drop_unmatched);
  if ((a.positions && has_no_title(a.title) && b.positions) ||
      (b.positions && has_no_title(b.title) && a.positions)) {
    check_positions(predictors, response, ours, theirs, notes);
  } else if (a.column || b.column) {
    notes.push_back(fmt::format("rows are paired with {} by '{}'", storage.source,
                                a.column ? a.title : b.title));
  }
  const Index unmatched = std::count(response.rows.begin(), response.rows.end(), kUnmatched);
  if (unmatched > 0)
    notes.push_back(
        Note::omission(fmt::format("{} rows that {} lacks", unmatched, storage.source)).line());
  if (const Index spare = storage.values.rows() - (std::ssize(response.rows) - unmatched);
      spare > 0)
    notes.push_back(fmt::format("{} rows of {} have no predictors", spare, storage.source));
  return response;
}

}  // namespace hdsim
