#include <iostream>

#include "cli/commands.h"
#include "cli/study_run.h"

namespace hdsim {

int report_command(const std::string& folder) {
  const std::vector<std::string> studies = Store::subfolders(folder);
  if (studies.empty()) {
    print_report(Store::open_to_read(folder));
    return kDone;
  }
  std::vector<StudyReport> reports;
  for (const std::string& study : studies) {
    reports.push_back(print_report(Store::open_to_read(std::filesystem::path(folder) / study)));
    std::cout << '\n';
  }
  std::cout << "In all, " << write_index(reports, folder) << '\n';
  return kDone;
}

}  // namespace hdsim
