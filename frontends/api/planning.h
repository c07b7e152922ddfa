#pragma once

// The steps from a request to a plan, and from a store to its reports, which the calls share.

#include <filesystem>

#include "engine/plan/schedule.h"
#include "engine/run/runner.h"
#include "frontends/api/run.h"
#include "reports/study/study_report.h"

namespace hdsim {

/// The study with the request's overrides.
StudyFile requested_study(const Session& session, const StudyRequest& request);

/// Also tells what was read from any data file.
Plan plan_study(const Session& session, const StudyFile& file, bool allow_external);
Plan plan_study(const Session& session, const StudyRequest& request);

/// The plan for the request's folder. If the folder holds a study without settings, and the request
/// names its first ones, the stored results stay beside them as the setting "default".
Plan plan_run(const Session& session, const RunRequest& request);

/// Says so if the folder holds more replicates than were asked for, since all of them are reported.
void tell_of_more_replicates(const Session& session, const RunRequest& request, Index asked,
                             const Outline& outline);

RunFilter filter_of(const RunRequest& request, const Plan& plan);

/// What a run tells the session, and where its fits are made.
RunHooks hooks_for(const Session& session);

/// The request's own folder, or results/NAME.
std::filesystem::path output_folder(const RunRequest& request, const Plan& plan);

/// Writes the reports, and tells their warnings. `style` changes the [report] table for them alone.
/// The summary is left in `table`, if there is one.
StudyReport report_on(const Session& session, const Store& store, const Overrides& style = {},
                      SummaryTable* table = nullptr);

SummaryTable summary_table(const Summary& summary);

}  // namespace hdsim
