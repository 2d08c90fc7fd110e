// Starts each part of the page. The map comes last, since its size depends on the others.

import {
  addColumns,
  addLayer,
  addPicker,
  addPointFacts,
  addRadarFacts,
  addSection,
  repaint,
} from "./additions.js";
import { disc, draw, letter, pixelOf, stamper } from "./brush.js";
import { startCard } from "./card.js";
import { startChooser } from "./chooser.js";
import { scene, symbols } from "./decode.js";
import { button, html } from "./dom.js";
import { startFrontier } from "./frontier.js";
import { startLegend } from "./legend.js";
import { map, placeInView, startMap } from "./map.js";
import { startOutage } from "./outage.js";
import { startPrint } from "./print.js";
import { startProfile } from "./profile.js";
import { positionOf, spotOf } from "./sheet.js";
import { state, update, watch } from "./state.js";
import { startTable } from "./table.js";
import { startUnseen } from "./unseen.js";
import { startWords } from "./words.js";

/** Gives what a host page needs to build on the report. */
export function startReport() {
  startWords();
  startChooser();
  startFrontier();
  startLegend();
  startCard();
  startProfile();
  startOutage();
  startTable();
  startUnseen();
  startPrint();
  startMap();
  /** @returns {Kept} */
  const remember = () => ({
    place: placeInView(),
    hidden: state.hidden,
    known: Object.keys(symbols),
    background: state.background,
  });
  return {
    ...{ map, state, update, watch, repaint, remember, positionOf, spotOf, html, button },
    ...{ addLayer, addSection, addColumns, addRadarFacts, addPointFacts, addPicker },
    ...{ scene, symbols, pixelOf, disc, draw, letter, stamper },
  };
}
