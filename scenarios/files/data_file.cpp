#include "scenarios/files/data_file.h"

#include <cmath>
#include <set>
#include <utility>

#include "methods/core/design.h"
#include "methods/core/family.h"
#include "methods/core/ordering.h"
#include "methods/core/require.h"
#include "scenarios/files/columns.h"
#include "scenarios/files/response.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

enum class Role { predictor, categorical, response, unused };

std::vector<Role> assign_roles(RawTable& table, const DataFileOptions& options,
                               std::vector<std::string>& notes) {
  std::vector<Role> roles(table.names.size(), Role::predictor);
  // A blank column is a spreadsheet's spacing.
  for (Index j = 0; j < std::ssize(roles); ++j) {
    if (table.names[j].empty() && !table.texts.contains(j) &&
        table.values.col(j).array().isNaN().all())
      roles[j] = Role::unused;
  }
  const auto assign = [&](const std::vector<std::string>& lists, std::string_view option,
                          Role role) {
    for (const std::string& list : lists) {
      for (const std::string& name :
           find_column(table, {list}) ? std::vector{list} : split(list, ','))
        roles[require_column(table, {name}, option)] = role;
    }
  };
  assign(options.drop, "--drop", Role::unused);
  assign(options.categorical, "--categorical", Role::categorical);
  const bool matched_by_first =
      !options.response_file.empty() && table.row_names.empty() && table.texts.contains(0);
  if (!options.row_names.empty() || matched_by_first) {
    const Index column =
        options.row_names.empty() ? 0 : require_column(table, {options.row_names}, "--row-names");
    roles[column] = Role::unused;
    table.row_names = column_texts(table, column);
  }
  if (options.response_use == DataFileOptions::Response::required &&
      options.response_file.empty()) {
    roles[require_column(table, options.response, "--response")] = Role::response;
  } else if (const std::optional<Index> column = find_column(table, options.response)) {
    roles[*column] = Role::unused;
    notes.push_back(fmt::format("column '{}' is left out of the predictors, as a response",
                                table.names[*column]));
  }
  return roles;
}

void refuse_text(const RawTable& table, const std::vector<Role>& roles) {
  for (const auto& [column, cells] : table.texts) {
    if (roles[column] != Role::predictor) continue;
    const auto& [row, text] = *cells.begin();
    const std::string& name = table.names[column];
    refuse(
        "{}, column '{}': '{}' is not a number. Correct it, or for a column of text pass --drop {} "
        "or --categorical {}",
        table.where(row), name, shortened(text, 40), shell_word(name), shell_word(name));
  }
}

// Marks the rows with a missing cell in this column, or refuses the first.
void check_cells(const RawTable& table, Index column, const Indices& rows, bool drop_missing,
                 std::vector<bool>& dropped) {
  for (Index i = 0; i < std::ssize(rows); ++i) {
    const double value = table.values(rows[i], column);
    if (std::isfinite(value) || (std::isnan(value) && !table.cell(rows[i], column).empty()))
      continue;
    require(std::isnan(value), "{}, column '{}': the value is infinite", table.where(rows[i]),
            table.names[column]);
    require(drop_missing,
            "{}, column '{}': the cell is missing; --drop-missing leaves such rows out",
            table.where(rows[i]), table.names[column]);
    dropped[i] = true;
  }
}

struct PredictorSource {
  Index column;
  std::optional<std::string> level;
};

void fill_predictors(const RawTable& table, const std::vector<Role>& roles, const Indices& rows,
                     DataFile& file) {
  std::vector<PredictorSource> sources;
  for (Index column = 0; column < std::ssize(roles); ++column) {
    if (roles[column] == Role::predictor) sources.push_back({column, std::nullopt});
    if (roles[column] != Role::categorical) continue;
    const std::vector<std::string> levels = column_levels(table, column, rows);
    require(levels.size() <= 1000, "column '{}' has {} levels; the limit for --categorical is 1000",
            table.names[column], levels.size());
    for (std::size_t k = 1; k < levels.size(); ++k) sources.push_back({column, levels[k]});
    file.notes.push_back(fmt::format("'{}' is coded as {} indicators against '{}'",
                                     table.names[column], levels.size() - 1, levels[0]));
  }
  Dataset& data = file.data;
  data.x.resize(std::ssize(rows), std::ssize(sources));
  for (Index j = 0; j < data.x.cols(); ++j) {
    const auto& [column, level] = sources[j];
    data.names.push_back(table.names[column] + (level ? "_" + *level : ""));
    for (Index i = 0; i < data.x.rows(); ++i) {
      data.x(i, j) = level ? static_cast<double>(table.cell(rows[i], column) == *level)
                           : table.values(rows[i], column);
    }
  }
  make_names_unique(data.names, file.notes);
}

void transform_predictors(Dataset& data, const DataFileOptions& options) {
  if (options.most_variable && *options.most_variable < data.x.cols()) {
    std::vector<double> scales;
    for (Index j = 0; j < data.x.cols(); ++j) {
      Vector column = data.x.col(j);
      scales.push_back(standardise(column).scale);
    }
    Indices kept = largest(scales, *options.most_variable, -1);
    std::sort(kept.begin(), kept.end());
    data.x = data.x(Eigen::all, kept).eval();
    const std::vector<std::string> names = std::exchange(data.names, {});
    for (const Index j : kept) data.names.push_back(names[j]);
  }
  const auto n = static_cast<double>(data.x.rows());
  if (options.scale) data.x = standardised(data.x) * std::sqrt((n - 1) / n);
}

}  // namespace

DataFile interpret_table(RawTable table, const DataFileOptions& options,
                         std::vector<std::string> notes) {
  if (options.transpose) table.transpose();
  const bool with_response = options.response_use == DataFileOptions::Response::required;
  if (table.names.empty()) {
    require(!with_response,
            "{} has no header: its first line must name the columns, the response among them",
            table.source);
    table.names = default_names(table.values.cols());
  }
  DataFile file{.notes = std::move(notes)};
  const std::vector<Role> roles = assign_roles(table, options, file.notes);
  refuse_text(table, roles);

  const Indices all_rows = first_indices(table.values.rows());
  ResponseColumn response{
      .table = &table, .column = position_of(roles, Role::response), .rows = all_rows};
  RawTable separate;
  if (with_response && !options.response_file.empty())
    response = match_response(table, options, separate, file.notes);
  std::vector<bool> dropped(all_rows.size());
  if (with_response)
    check_cells(*response.table, response.column, response.rows, options.drop_missing, dropped);
  for (Index column = 0; column < std::ssize(roles); ++column) {
    if (roles[column] == Role::predictor || roles[column] == Role::categorical)
      check_cells(table, column, all_rows, options.drop_missing, dropped);
  }
  Indices rows = all_rows;
  std::erase_if(rows, [&](Index row) { return dropped[row]; });
  require(rows.size() >= 3, "{} has {} complete rows; at least 3 are needed", table.source,
          rows.size());
  if (rows != all_rows)
    file.notes.push_back(
        fmt::format("left out {} rows with missing cells", all_rows.size() - rows.size()));

  fill_predictors(table, roles, rows, file);
  validate_predictors(file.data);
  transform_predictors(file.data, options);
  std::string summary =
      fmt::format("read {}: n = {}, p = {}", table.source, file.data.x.rows(), file.data.x.cols());
  if (with_response) {
    const Indices matched = std::exchange(response.rows, {});
    for (const Index row : rows) response.rows.push_back(matched[row]);
    summary += ", " + code_response(response, options, file.data);
    validate(file.data);
  }
  file.notes.insert(file.notes.begin(), summary);
  return file;
}

DataFile read_data_file(const std::string& path, const DataFileOptions& options) {
  std::vector<std::string> notes;
  RawTable table =
      read_table(path, {.decimal = options.decimal, .named_rows = options.transpose}, notes);
  return interpret_table(std::move(table), options, std::move(notes));
}

}  // namespace hdsim
