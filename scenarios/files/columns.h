#pragma once

// Finding and naming the columns of a table.

#include <optional>
#include <string>
#include <vector>

#include "scenarios/files/raw_table.h"

namespace hdsim {

enum class Role { predictor, categorical, response, unused };

/// The first of `wanted` that names a column, exactly or else in another letter case. Throws
/// InputError if it names two.
std::optional<Index> find_column(const RawTable& table, const std::vector<std::string>& wanted);

/// `option` is the flag that named it, for the message.
Index require_column(const RawTable& table, const std::vector<std::string>& wanted,
                     std::string_view option);

std::vector<std::string> column_texts(const RawTable& table, Index column);

/// The distinct cells of these rows, in numerical and then alphabetical order.
std::vector<std::string> column_levels(const RawTable& table, Index column, const Indices& rows);

/// Gives repeats the suffixes .1, .2, ..., as R's make.unique does.
void make_names_unique(std::vector<std::string>& names, std::vector<std::string>& notes);

}  // namespace hdsim
