#pragma once

// The two columns of a survival response: the time, and the status that says how it ended.

#include <string>
#include <vector>

#include "scenarios/files/data_file_options.h"
#include "scenarios/files/raw_table.h"
#include "scenarios/files/response.h"

namespace hdsim {

/// Makes the family cox if the options name a status, and refuses those that cannot go with it.
void settle_survival_options(DataFileOptions& options);

/// The names that the status may have. Empty if the data are not survival times.
std::vector<std::string> event_names(const DataFileOptions& options);

/// Throws InputError if the response is named as several of the table's columns.
void refuse_compound_response(const RawTable& table, const DataFileOptions& options);

/// Finds the status beside the times, and decodes its cells.
Index prepare_event_column(RawTable& table, Index time, const DataFileOptions& options);

/// Sets the data's times, events and family, and returns words that state them.
std::string code_survival(const ResponseColumn& response, const DataFileOptions& options,
                          Dataset& data, std::vector<std::string>& notes);

}  // namespace hdsim
