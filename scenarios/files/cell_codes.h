#pragma once

// Cells that stand for something else: missing values, true and false, and PLINK's codes.

#include <string>
#include <vector>

#include "scenarios/files/raw_table.h"

namespace hdsim {

/// Makes the numbers among `codes` missing. Where the user has set codes, a word such as NA is a
/// level in a column of text, but still missing in a column of numbers.
void apply_missing_codes(RawTable& table, Index column, const std::vector<std::string>& codes);

/// Turns a column of true and false into ones and zeros. Returns whether it was one.
bool code_logical_column(RawTable& table, Index column);

/// Whether the first columns are PLINK's FID and IID.
bool is_plink_table(const RawTable& table);

/// Names the rows by IID, or by FID_IID where that repeats.
void name_plink_rows(RawTable& table);

/// Makes -9 missing, and 0 too where controls are 1 and cases 2. Returns how many cells that was.
Index apply_plink_codes(RawTable& table, Index column);

}  // namespace hdsim
