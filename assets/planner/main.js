// Starts each part of the planner.

import { find } from "../scripts/dom.js";
import { startAtlas } from "./atlas.js";
import { attempt, onClick } from "./dialogs.js";
import { startInputs } from "./inputs.js";
import { listen } from "./link.js";
import { startPlans } from "./plans.js";
import { startProject } from "./project.js";
import { startRequirements } from "./requirements.js";
import { startSettings } from "./settings.js";
import { isBlank, startStatus } from "./status.js";
import { startTools } from "./tools.js";

startProject();
startInputs();
startSettings();
startRequirements();
startPlans();
startStatus();
startTools();
startAtlas();
onClick("#skip", () => find(isBlank() ? "#try-sample" : "#tools button").focus());
attempt(listen());
