// Starts each part of the page. The map comes last, since its size depends on the others.

import { startCard } from "./card.js";
import { startFrontier } from "./frontier.js";
import { startLegend } from "./legend.js";
import { startMap } from "./map.js";
import { startProfile } from "./profile.js";
import { startTable } from "./table.js";
import { startWords } from "./words.js";

startWords();
startFrontier();
startLegend();
startCard();
startProfile();
startTable();
startMap();
