#include <iostream>

#include "cli/commands.h"
#include "reports/csv_files.h"

namespace hdsim {

int export_command(const std::string& folder) {
  export_csv(Store::open_to_read(folder), std::cout);
  return kDone;
}

}  // namespace hdsim
