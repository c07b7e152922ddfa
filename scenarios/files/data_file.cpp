#include "scenarios/files/data_file.h"

#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/data/scaling.h"
#include "methods/families/family.h"
#include "scenarios/files/cell_codes.h"
#include "scenarios/files/columns.h"
#include "scenarios/files/complete_cases.h"
#include "scenarios/files/fileset.h"
#include "scenarios/files/gene_tables.h"
#include "scenarios/files/method_columns.h"
#include "scenarios/files/pairing.h"
#include "scenarios/files/row_columns.h"
#include "scenarios/files/survival_columns.h"
#include "scenarios/files/suspicions.h"
#include "scenarios/files/workbook.h"
#include "support/base/huge_pages.h"
#include "support/base/note.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

std::vector<std::string> missing_codes(const DataFileOptions& options) {
  std::vector<std::string> codes;
  if (!options.missing.empty()) codes.emplace_back();
  for (const std::string& list : options.missing) {
    for (const std::string& code : split(list, ',')) codes.push_back(code);
  }
  return codes;
}

// The first column of a turned table names the variables, unless someone left the names out.
void warn_of_numbers_as_names(const RawTable& table, std::vector<std::string>& notes) {
  std::vector<double> numbers;
  for (const std::string& name : table.row_names) {
    if (!parse_number(name)) return;
    numbers.push_back(*parse_number(name));
  }
  if (std::is_sorted(numbers.begin(), numbers.end()) ||
      std::all_of(numbers.begin(), numbers.end(), [](double x) { return x == std::floor(x); }))
    return;
  notes.push_back(
      Note::warning(
          fmt::format(
              "the first column of {} is taken as the variables' names, but holds numbers such as "
              "{}; if it is a sample, put a column of names before it",
              table.source, table.row_names[0]))
          .line());
}

// ‹drop› may also name a column of the file as it is saved, such as the genes' descriptions.
void turn_table(RawTable& table, DataFileOptions& options) {
  for (const std::string& list : std::exchange(options.drop, {})) {
    const bool whole = contains(table.row_names, list) || contains(table.names, list);
    for (const std::string& name : whole ? std::vector{list} : split(list, ',')) {
      if (contains(table.row_names, name) ||
          (name != table.corner && !contains(table.names, name))) {
        options.drop.push_back(name);
      } else if (name != table.corner) {
        table.remove_column(position_of(table.names, name));
      }
    }
  }
  if (options.row_names == table.corner) options.row_names.clear();
  table.corner.clear();
  table.transpose();
}

// In a .raw file the pedigree and the phenotype come before the genotypes.
void assign_plink_roles(RawTable& table, DataFileOptions& options, std::vector<Role>& roles,
                        std::vector<std::string>& notes) {
  name_plink_rows(table);
  for (Index j = 0; j < std::min<Index>(6, std::ssize(roles)); ++j) {
    const std::string& name = table.names[j];
    if (name.ends_with("FID") || name == "IID" || name == "PAT" || name == "MAT")
      roles[j] = Role::unused;
    if (name == "SEX") {
      apply_plink_codes(table, j);
      if (!contains(options.drop, name))
        notes.emplace_back("SEX is a predictor unless ‹drop› leaves it out");
    }
    if (name != "PHENOTYPE") continue;
    roles[j] = Role::unused;
    notes.push_back(fmt::format("{} is a PLINK file; {} phenotypes have its missing code",
                                table.source, apply_plink_codes(table, j)));
    if (options.response == DataFileOptions().response && options.response_file.empty() &&
        !find_column(table, options.response))
      options.response = {name};
  }
}

std::vector<Role> assign_roles(RawTable& table, DataFileOptions& options,
                               std::vector<std::string>& notes) {
  std::vector<Role> roles(table.names.size(), Role::predictor);
  // A blank column is a spreadsheet's spacing.
  for (Index j = 0; j < std::ssize(roles); ++j) {
    if (table.names[j].empty() && !table.texts.contains(j) &&
        table.values.col(j).array().isNaN().all())
      roles[j] = Role::unused;
    if (is_summary_count(table.names[j])) {
      roles[j] = Role::unused;
      notes.push_back(
          Note::omission(fmt::format("'{}', which counts reads of no gene", table.names[j]))
              .line());
    }
  }
  if (is_plink_table(table)) assign_plink_roles(table, options, roles, notes);
  const auto assign = [&](const std::vector<std::string>& lists, std::string_view option,
                          Role role) {
    for (const std::string& list : lists) {
      for (const std::string& name :
           find_column(table, {list}) ? std::vector{list} : split(list, ','))
        roles[require_column(table, {name}, option)] = role;
    }
  };
  assign(options.drop, "‹drop›", Role::unused);
  assign(options.categorical, "‹categorical›", Role::categorical);
  const bool matched_by_first =
      !options.response_file.empty() && table.row_names.empty() && table.texts.contains(0);
  // The header names a turned table's samples, so ‹row_names› may be meant for the other file.
  const bool for_response_file = !options.response_file.empty() && table.lines.empty() &&
                                 !table.row_names.empty() &&
                                 !find_column(table, {options.row_names});
  if ((!options.row_names.empty() && !for_response_file) || matched_by_first) {
    const Index column =
        options.row_names.empty() ? 0 : require_column(table, {options.row_names}, "‹row_names›");
    roles[column] = Role::unused;
    table.row_names = column_texts(table, column);
    table.corner = table.names[column];
  }
  if (options.response_use == DataFileOptions::Response::required &&
      options.response_file.empty()) {
    refuse_compound_response(table, options);
    roles[require_column(table, options.response, "‹response›")] = Role::response;
  } else if (const std::optional<Index> column = find_column(table, options.response)) {
    roles[*column] = Role::unused;
    notes.push_back(fmt::format("column '{}' is left out of the predictors, as a response",
                                table.names[*column]));
  }
  // The status is never a predictor, even if it is read from another file or not at all.
  if (const std::optional<Index> column = find_column(table, event_names(options));
      column && roles[*column] != Role::response)
    roles[*column] = Role::unused;
  return roles;
}

void decode_cells(RawTable& table, const std::vector<Role>& roles, const DataFileOptions& options,
                  std::vector<std::string>& notes) {
  std::vector<std::string> logical;
  for (Index j = 0; j < std::ssize(roles); ++j) {
    if (roles[j] != Role::unused && !options.missing.empty())
      apply_missing_codes(table, j, options.missing);
    if (roles[j] == Role::predictor && code_logical_column(table, j))
      logical.push_back(table.names[j]);
  }
  if (!logical.empty()) {
    notes.push_back(fmt::format("true is 1 and false is 0 in {}",
                                shortened(fmt::format("'{}'", fmt::join(logical, "', '")), 200)));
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
    require(levels.size() <= 1000, "column '{}' has {} levels; the limit for ‹categorical› is 1000",
            table.names[column], levels.size());
    file.factors.try_emplace(table.names[column]);
    for (std::size_t k = 1; k < levels.size(); ++k) sources.push_back({column, levels[k]});
    file.notes.push_back(fmt::format("'{}' is coded as {} indicators against '{}'",
                                     table.names[column], levels.size() - 1, levels[0]));
  }
  Dataset& data = file.data;
  data.x.resize(std::ssize(rows), std::ssize(sources));
  prefer_huge_pages(data.x);
  for (Index j = 0; j < data.x.cols(); ++j) {
    const auto& [column, level] = sources[j];
    data.names.push_back(table.names[column] + (level ? "_" + *level : ""));
    if (level) {
      for (Index i = 0; i < data.x.rows(); ++i)
        data.x(i, j) = static_cast<double>(table.cell(rows[i], column) == *level);
    } else {
      for (Index i = 0; i < data.x.rows(); ++i) data.x(i, j) = table.values(rows[i], column);
    }
  }
  make_names_unique(data.names, file.notes);
  for (Index j = 0; j < data.x.cols(); ++j) {
    if (sources[j].level) file.factors[table.names[sources[j].column]].push_back(data.names[j]);
  }
}

void warn_of_total_row(const RawTable& table, const std::vector<Role>& roles, Index last_row,
                       std::vector<std::string>& notes) {
  const auto is_total = [](const std::string& name) {
    return contains(
        std::array<std::string_view, 6>{"total", "totals", "grand total", "sum", "mean", "average"},
        lower_case(name));
  };
  std::string name;
  if (!table.row_names.empty() && is_total(table.row_names[last_row]))
    name = table.row_names[last_row];
  if (table.lines.empty() && roles.back() == Role::predictor && is_total(table.names.back()))
    name = table.names.back();
  if (name.empty()) return;
  notes.push_back(
      Note::warning(
          fmt::format(
              "{} ends with '{}', which is fitted as data; if it sums up the rest, delete it",
              table.source, name))
          .line());
}

void keep_most_variable(DataFile& file, const DataFileOptions& options) {
  Dataset& data = file.data;
  if (!options.most_variable || *options.most_variable >= data.x.cols()) return;
  const MethodColumns used = find_method_columns(options.methods, data.names);
  // Codes and weights may vary widely, and must not take a predictor's place.
  std::vector<double> scales(data.x.cols(), -kInfinity);
  for (Index j = 0; j < data.x.cols(); ++j) {
    Vector column = data.x.col(j);
    if (!used.of_rows[j]) scales[j] = standardise(column).scale;
  }
  Indices kept = largest(scales, *options.most_variable, -1);
  std::vector<bool> named = used.named;
  for (const auto& [factor, columns] : file.factors) {
    if (!find_method_columns(options.methods, {factor}).named[0]) continue;
    for (const std::string& column : columns) named[position_of(data.names, column)] = true;
  }
  for (Index j = 0; j < data.x.cols(); ++j) {
    if (named[j] && !used.of_rows[j] && !contains(kept, j)) kept.push_back(j);
  }
  if (const Index extra = std::ssize(kept) - *options.most_variable; extra > 0) {
    file.notes.push_back(
        fmt::format("also kept {} less variable columns that a method's options name, such as '{}'",
                    extra, data.names[kept.back()]));
  }
  for (Index j = 0; j < data.x.cols(); ++j) {
    if (used.of_rows[j]) kept.push_back(j);
  }
  std::sort(kept.begin(), kept.end());
  data.x = data.x(Eigen::indexing::all, kept).eval();
  const std::vector<std::string> names = std::exchange(data.names, {});
  for (const Index j : kept) data.names.push_back(names[j]);
  for (auto& entry : file.factors)
    std::erase_if(entry.second, [&](const std::string& own) { return !contains(data.names, own); });
}

// Nobody can foresee which columns these options leave, and so what a number will mean.
void warn_of_numbered_columns(DataFile& file, const std::vector<std::string>& names_before,
                              const DataFileOptions& options) {
  const std::vector<std::string>& names = file.data.names;
  for (const Index j : find_method_columns(options.methods, names).numbered) {
    if (!options.drop_missing_columns && names[j] == names_before[j]) continue;
    file.notes.push_back(
        Note::warning(
            fmt::format(
                "a method's options give column {} by number, which is '{}' among the columns "
                "that are kept; give its name to be sure",
                j + 1, names[j]))
            .line());
    return;
  }
}

// An offset's coefficient is 1 in its own units.
void scale_predictors(DataFile& file, const DataFileOptions& options) {
  Dataset& data = file.data;
  const MethodColumns used = find_method_columns(options.methods, data.names);
  const auto n = static_cast<double>(data.x.rows());
  for (Index j = 0; j < data.x.cols(); ++j) {
    if (used.of_rows[j]) continue;
    if (used.offset[j]) {
      file.notes.push_back(fmt::format("'{}' is an offset, and is not scaled", data.names[j]));
      continue;
    }
    standardise(data.x.col(j));
    data.x.col(j) *= std::sqrt((n - 1) / n);
  }
}

void inspect_predictors(const RawTable& table, const std::vector<Role>& roles, const Indices& rows,
                        const DataFileOptions& options, DataFile& file) {
  warn_of_total_row(table, roles, rows.back(), file.notes);
  if (is_symmetric_table(table.values) || is_symmetric_table(file.data.x))
    file.notes.push_back(symmetric_table_warning(table.source));
  if (options.most_variable || options.drop_missing_columns) {
    const std::vector<std::string> names = file.data.names;
    keep_most_variable(file, options);
    warn_of_numbered_columns(file, names, options);
  }
}

// A rare SNP looks like an outlier, so only the columns of the samples' table are looked at.
Dataset last_columns(const Dataset& data, Index count) {
  Dataset some = data.view();
  Indices columns = first_indices(count);
  for (Index& j : columns) j += data.column_count() - count;
  some.columns = chosen_columns(some.columns, columns);
  some.names.erase(some.names.begin(), some.names.end() - count);
  return some;
}

}  // namespace

DataFile interpret_table(RawTable table, DataFileOptions options, std::vector<std::string> notes,
                         const OtherPredictors& others) {
  settle_survival_options(options);
  options.missing = missing_codes(options);
  if (options.transpose || table.variables_in_rows) {
    warn_of_numbers_as_names(table, notes);
    turn_table(table, options);
  }
  const bool with_response = options.response_use == DataFileOptions::Response::required;
  if (table.names.empty() && !others.add) {
    require(!with_response || !options.header.value_or(true),
            "{} has no header: its first line must name the columns, the response among them. If "
            "those numbers are names, pass ‹header› yes; with ‹header› no, they are x1, x2, ...",
            table.source);
    table.names = default_names(table.values.cols());
  }
  DataFile file{.notes = std::move(notes)};
  std::vector<Role> roles = assign_roles(table, options, file.notes);
  ResponseColumn response;
  RawTable separate;
  if (with_response && !options.response_file.empty()) {
    response = match_response(table, options, roles, separate, file.notes);
  } else if (with_response) {
    response = {&table, position_of(roles, Role::response), first_indices(table.values.rows())};
  }
  if (with_response && options.family == Family::cox)
    response.event = prepare_event_column(options.response_file.empty() ? table : separate,
                                          response.column, options);
  decode_cells(table, roles, options, file.notes);
  const std::vector<std::string> coded = code_label_columns(table, options, roles, file.notes);
  refuse_bad_weights(table, options, roles);
  refuse_text(table, roles);
  const Indices rows = complete_rows(table, response, options, roles, file.notes);

  fill_predictors(table, roles, rows, file);
  const Index own_columns = file.data.x.cols();
  if (others.add) others.add(rows, file);
  validate_predictors(file.data);
  if (!others.add) inspect_predictors(table, roles, rows, options, file);
  for (const std::string& name : coded) {
    if (contains(file.data.names, name)) file.labels.push_back(position_of(file.data.names, name));
  }
  const std::vector<bool> of_rows = find_method_columns(options.methods, file.data.names).of_rows;
  std::string summary =
      fmt::format("read {}: n = {}, p = {}", others.add ? others.source : table.source,
                  file.data.rows(), std::count(of_rows.begin(), of_rows.end(), false));
  DataOrigin origin{table.source, [&](Index i) { return table.where(rows[i]); }};
  if (with_response) {
    const Indices matched = std::exchange(response.rows, {});
    for (const Index row : rows) response.rows.push_back(matched[row]);
    summary += ", " + (response.event ? code_survival(response, options, file.data, file.notes)
                                      : code_response(response, options, file.data));
    validate(file.data);
    origin.response_row = [&](Index i) { return response.table->where(response.rows[i]); };
    origin.response_name = response.table->names[response.column];
  }
  warn_of_suspicious_data(others.add ? last_columns(file.data, own_columns) : file.data.view(),
                          origin, options, file.notes);
  if (options.scale) scale_predictors(file, options);
  file.notes.insert(file.notes.begin(), summary);
  return file;
}

DataFile read_data_file(const std::string& path, const DataFileOptions& options) {
  if (is_fileset(path)) return read_fileset(path, options);
  require(options.covariate_file.empty() && !options.maf && !options.max_missing &&
              options.region.empty(),
          "‹covariate_file›, ‹maf›, ‹max_missing› and ‹region› are for a PLINK fileset, which is "
          "named by its .bed file");
  require(options.sheet.empty() || is_workbook(path) || is_workbook(options.response_file),
          "‹sheet› is for an .xlsx file");
  std::vector<std::string> notes;
  TableFormat format{.decimal = options.decimal,
                     .named_rows = options.transpose,
                     .header = options.header,
                     .missing = missing_codes(options),
                     .sheet = options.sheet};
  if (!options.transpose && options.response_file.empty()) {
    format.known_columns = options.drop;
    format.known_columns.push_back(options.row_names);
  }
  RawTable table = read_table(path, format, notes);
  return interpret_table(std::move(table), options, std::move(notes));
}

}  // namespace hdsim
