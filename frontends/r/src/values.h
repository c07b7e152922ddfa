#pragma once

// Between R's values and hdsim's. All of it must run on R's thread.

#include <string>
#include <vector>

#include <cpp11.hpp>

#include "frontends/api/api.h"
#include "scenarios/generators/generator.h"

namespace hdsim {

/// A named list is a table. A list without names, a vector of several values, or I() of one, is a
/// list. `path` names the value in an error.
Value value_from_r(SEXP value, const std::string& path);
cpp11::sexp value_to_r(const Value& value);

/// A list's element; NULL if it has none of this name.
SEXP element(SEXP list, const char* name);
std::vector<std::string> texts_from_r(SEXP texts);
/// Empty for NULL.
std::string text_from_r(SEXP text);

/// NaN becomes NA.
cpp11::sexp numbers_to_r(const std::vector<double>& numbers);
cpp11::sexp matrix_to_r(const Columns& matrix, const std::vector<std::string>& names);
cpp11::sexp texts_to_r(const std::vector<std::string>& texts);
/// Empty for NULL.
std::string bytes_from_r(SEXP bytes);
cpp11::sexp bytes_to_r(const std::string& bytes);

using NamedValues = std::vector<std::pair<std::string, cpp11::sexp>>;
cpp11::sexp named_list(const NamedValues& values);

/// From list(x, names, y, events, family, added), in which R has made the numbers doubles. The
/// vectors in `added` become last columns.
Dataset dataset_from_r(SEXP data);
NamedValues dataset_to_r(const Dataset& data);
/// With the truth, any test rows, and the attachment as bytes, which unpacked() opens.
NamedValues sample_to_r(const Sample& sample);
/// From the elements that attachment_of() makes.
Attachment attachment_from_r(SEXP list);

}  // namespace hdsim
