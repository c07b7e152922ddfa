#include "values.h"

#include <cmath>

#include "methods/core/family_names.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

Value scalar_from_r(SEXP vector, R_xlen_t k, const std::string& path) {
  const int type = TYPEOF(vector);
  if (type == STRSXP && STRING_ELT(vector, k) != NA_STRING)
    return Value::of(std::string(cpp11::r_string(STRING_ELT(vector, k))));
  if (type == LGLSXP && LOGICAL_ELT(vector, k) != NA_LOGICAL)
    return Value::of_boolean(LOGICAL_ELT(vector, k) != 0);
  if (type == INTSXP && INTEGER_ELT(vector, k) != NA_INTEGER)
    return Value::of(std::int64_t{INTEGER_ELT(vector, k)});
  require(type == REALSXP && !std::isnan(REAL_ELT(vector, k)), "`{}` must not be NA", path);
  // In R, 100 is a double.
  const double number = REAL_ELT(vector, k);
  return number == std::floor(number) && std::abs(number) < 1e15
             ? Value::of(static_cast<std::int64_t>(number))
             : Value::of_number(number);
}

cpp11::sexp vector_to_r(const std::vector<Value>& items) {
  if (items[0].is(Value::Kind::text)) {
    std::vector<std::string> texts;
    for (const Value& item : items) texts.push_back(item.text);
    return texts_to_r(texts);
  }
  cpp11::writable::logicals truths;
  std::vector<double> numbers;
  for (const Value& item : items) {
    truths.push_back(item.integer != 0 ? TRUE : FALSE);
    numbers.push_back(item.number);
  }
  return items[0].is_numeric() ? numbers_to_r(numbers) : cpp11::sexp(truths);
}

}  // namespace

Value value_from_r(SEXP value, const std::string& path) {
  constexpr std::size_t kLongestPath = 2000;
  const int type = TYPEOF(value);
  require(type == VECSXP || type == STRSXP || type == LGLSXP || type == REALSXP ||
              (type == INTSXP && Rf_isFactor(value) == FALSE),
          "`{}` must be numbers, text, TRUE or FALSE, or a list of those", path);
  require(Rf_xlength(Rf_getAttrib(value, R_DimSymbol)) < 2,
          "`{}` cannot be a matrix; let your function refer to it by name", path);
  require(path.size() < kLongestPath, "`{}` is nested too deeply", path.substr(0, 40));
  const std::vector<std::string> names = texts_from_r(Rf_getAttrib(value, R_NamesSymbol));
  const R_xlen_t count = Rf_xlength(value);
  Value out = Rf_getAttrib(value, R_NamesSymbol) != R_NilValue ? Value() : Value::list_of({});
  if (names.empty() && type != VECSXP && count == 1 && Rf_inherits(value, "AsIs") == FALSE)
    out = scalar_from_r(value, 0, path);
  for (R_xlen_t k = 0; k < count && (out.is(Value::Kind::table) || out.is(Value::Kind::list));
       ++k) {
    if (type == VECSXP && VECTOR_ELT(value, k) == R_NilValue) continue;
    require(names.empty() || !names[k].empty(), "every element of `{}` needs a name, or none",
            path);
    require(names.empty() || out.find(names[k]) == nullptr, "`{}` has '{}' twice", path,
            names.empty() ? "" : names[k]);
    const std::string inner = names.empty()   ? fmt::format("{}[[{}]]", path, k + 1)
                              : path == "..." ? names[k]
                                              : path + "$" + names[k];
    Value item =
        type == VECSXP ? value_from_r(VECTOR_ELT(value, k), inner) : scalar_from_r(value, k, inner);
    item.origin = "`" + inner + "`";
    (names.empty() ? out.items.emplace_back() : out.entry(names[k])) = std::move(item);
  }
  out.origin = "`" + path + "`";
  return out;
}

cpp11::sexp value_to_r(const Value& value) {
  if (value.is(Value::Kind::table)) {
    NamedValues entries;
    for (std::size_t k = 0; k < value.keys.size(); ++k)
      entries.emplace_back(value.keys[k], value_to_r(value.items[k]));
    return named_list(entries);
  }
  if (!value.is(Value::Kind::list)) return vector_to_r({value});
  const bool alike = std::ranges::all_of(value.items, [&](const Value& item) {
    return item.is_numeric() ? value.items[0].is_numeric()
                             : item.is(value.items[0].kind) && !item.is(Value::Kind::table) &&
                                   !item.is(Value::Kind::list);
  });
  if (alike && value.items.size() > 1) return vector_to_r(value.items);
  cpp11::writable::list items(std::ssize(value.items));
  for (R_xlen_t k = 0; k < items.size(); ++k) items[k] = value_to_r(value.items[k]);
  return static_cast<SEXP>(items);
}

SEXP element(SEXP list, const char* name) {
  const std::vector<std::string> names = texts_from_r(Rf_getAttrib(list, R_NamesSymbol));
  const auto found = std::ranges::find(names, name);
  return found == names.end() ? R_NilValue : VECTOR_ELT(list, found - names.begin());
}

std::vector<std::string> texts_from_r(SEXP texts) {
  if (texts == R_NilValue) return {};
  std::vector<std::string> out;
  for (const cpp11::r_string& text : cpp11::strings(texts)) out.emplace_back(text);
  return out;
}

std::string text_from_r(SEXP text) { return text == R_NilValue ? "" : texts_from_r(text).at(0); }

cpp11::sexp numbers_to_r(const std::vector<double>& numbers) {
  cpp11::sexp out = cpp11::safe[Rf_allocVector](REALSXP, std::ssize(numbers));
  std::ranges::transform(numbers, REAL(out),
                         [](double number) { return std::isnan(number) ? NA_REAL : number; });
  return out;
}

cpp11::sexp matrix_to_r(const Columns& matrix, const std::vector<std::string>& names) {
  cpp11::sexp out = cpp11::safe[Rf_allocMatrix](REALSXP, static_cast<int>(matrix.rows()),
                                                static_cast<int>(matrix.count()));
  for (Index j = 0; j < matrix.count(); ++j) matrix.read(j, REAL(out) + j * matrix.rows());
  const cpp11::sexp columns = texts_to_r(names);
  out.attr("dimnames") = cpp11::writable::list({R_NilValue, static_cast<SEXP>(columns)});
  return out;
}

cpp11::sexp texts_to_r(const std::vector<std::string>& texts) {
  cpp11::sexp out = cpp11::safe[Rf_allocVector](STRSXP, std::ssize(texts));
  cpp11::unwind_protect([&] {
    for (R_xlen_t k = 0; k < std::ssize(texts); ++k)
      SET_STRING_ELT(out, k, Rf_mkCharCE(texts[k].c_str(), CE_UTF8));
  });
  return out;
}

std::string bytes_from_r(SEXP bytes) {
  if (bytes == R_NilValue) return "";
  return {RAW(bytes), RAW(bytes) + Rf_xlength(bytes)};
}

cpp11::sexp bytes_to_r(const std::string& bytes) {
  cpp11::sexp out = cpp11::safe[Rf_allocVector](RAWSXP, std::ssize(bytes));
  std::ranges::copy(bytes, RAW(out));
  return out;
}

cpp11::sexp named_list(const NamedValues& values) {
  cpp11::sexp out = cpp11::safe[Rf_allocVector](VECSXP, std::ssize(values));
  std::vector<std::string> names;
  for (const auto& [name, value] : values) {
    SET_VECTOR_ELT(out, std::ssize(names), value);
    names.push_back(name);
  }
  out.names() = texts_to_r(names);
  return out;
}

Dataset dataset_from_r(SEXP data) {
  const cpp11::doubles_matrix<> x(element(data, "x"));
  Dataset out{
      .family = family_named(text_from_r(element(data, "family"))).value_or(Family::gaussian),
      .names = texts_from_r(element(data, "names")),
      .columns = view_of(REAL_RO(element(data, "x")), x.nrow(), x.ncol())};
  const auto numbers = [](SEXP values) -> Vector {
    if (values == R_NilValue) return {};
    return Eigen::Map<const Vector>(REAL_RO(values), Rf_xlength(values));
  };
  SEXP added = element(data, "added");
  for (R_xlen_t k = 0; k < Rf_xlength(added); ++k)
    out.columns = with_replaced(out.columns, {{out.column_count(), numbers(VECTOR_ELT(added, k))}});
  out.y = numbers(element(data, "y"));
  out.events = numbers(element(data, "events"));
  return out;
}

NamedValues dataset_to_r(const Dataset& data) {
  NamedValues out{{"x", matrix_to_r(*data.predictors(), data.names)}};
  if (data.y.size() > 0) out.emplace_back("y", numbers_to_r({data.y.begin(), data.y.end()}));
  if (data.events.size() > 0)
    out.emplace_back("events", numbers_to_r({data.events.begin(), data.events.end()}));
  out.emplace_back(
      "family",
      texts_to_r({std::string(data.y.size() > 0 ? family_name(data.family) : kGraphFamily)}));
  return out;
}

NamedValues sample_to_r(const Sample& sample) {
  const auto& [data, truth] = sample;
  NamedValues values = dataset_to_r(data);
  if (truth.coefficients.size() > 0) {
    values.emplace_back("beta",
                        numbers_to_r({truth.coefficients.begin(), truth.coefficients.end()}));
    values.emplace_back("intercept", numbers_to_r({truth.intercept}));
  }
  if (truth.graph.precision.size() > 0)
    values.emplace_back("precision", matrix_to_r(*view_of(truth.graph.precision), data.names));
  for (const auto& [name, value] :
       sample.test.rows() > 0 ? dataset_to_r(sample.test) : NamedValues()) {
    if (name != "family") values.emplace_back(name + "_test", value);
  }
  values.emplace_back("attachment", bytes_to_r(sample.attachment.bytes));
  return values;
}

Attachment attachment_from_r(SEXP list) {
  return {.names = texts_from_r(element(list, "extras")),
          .bytes = bytes_from_r(element(list, "attachment")),
          .oddity = text_from_r(element(list, "oddity")),
          .holds_response = element(list, "holds_response") != R_NilValue &&
                            cpp11::as_cpp<bool>(element(list, "holds_response"))};
}

}  // namespace hdsim
