#include <iostream>

#include "cli/commands.h"
#include "reports/check_report.h"
#include "scenarios/files/output_file.h"

namespace hdsim {

int check_command(const CheckArguments& arguments) {
  const std::filesystem::path current = arguments.folder;
  const std::filesystem::path baseline = arguments.against;
  const std::vector<std::string> studies = Store::subfolders(baseline);
  std::vector<CheckReport> reports;
  if (studies.empty())
    reports.push_back(check_against(Store::open_to_read(current), Store::open_to_read(baseline),
                                    arguments.options));
  for (const std::string& study : studies) {
    reports.push_back(check_against(Store::open_to_read(current / study),
                                    Store::open_to_read(baseline / study), arguments.options));
  }
  bool passed = true;
  for (const CheckReport& report : reports) {
    std::cout << check_text(report);
    passed = passed && report.passed();
  }
  if (!arguments.junit.empty()) write_file(arguments.junit, check_junit(reports));
  return passed ? kDone : kFailed;
}

}  // namespace hdsim
