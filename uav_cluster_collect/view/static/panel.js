// The UAV's panel: what it does, its charge against the plan, and where the readings are.

const PLANNER_HAS_PLANNED = 2; // Of msg/PlannerStatus.

const PHASES = {
  ready: "On the ground",
  taking_off: "Taking off",
  flying: "Flying to",
  collecting: "Collecting from",
  returning: "Flying home",
  landing: "Landing",
  unloading: "Unloading",
  charging: "Charging",
  finished: "Finished",
  suspended: "Not commanded",
};

function showPanel({ field }, moment) {
  const { status, plan, uav, charge, isUavGone } = moment;
  const { planned, landing } = isUavGone ? {} : moment;
  const doing = status ? `${PHASES[status.phase]} ${shortened(status.head, 24)}`.trim() : "Waiting for the UAV";
  setText(byId("headline"), plan?.headline ?? "No plan yet");
  const phase = status?.paused ? `Paused (${doing})` : doing;
  setText(byId("phase"), isUavGone ? "The UAV's node is gone" : phase);
  byId("phase").classList.toggle("alarm", isUavGone || status?.phase === "suspended");
  setText(byId("round"), moment.round ? `round ${moment.round}` : "");
  say(byId("reason"), status?.reason ? `Cut short: ${status.reason}` : "");

  const isInReserve = charge != null && charge < field.reserve;
  setText(byId("charge"), `${isInReserve ? "! " : ""}${percent(charge)}`);
  byId("charge").classList.toggle("alarm", isInReserve);
  setText(byId("planned"), percent(planned));
  setText(byId("landing"), percent(landing));
  setText(byId("reserve"), percent(field.reserve));
  byId("gauge-charge").style.width = percent(charge ?? 0);
  byId("gauge-reserve").style.width = percent(field.reserve);
  byId("gauge-planned").style.left = percent(clamp(planned ?? 0, 0, 1));
  byId("gauge-planned").hidden = planned == null;

  const reported = moment.heads.filter((head) => head.backlogBits != null);
  const heldBits = reported.reduce((sum, head) => sum + head.backlogBits, 0);
  const atLeast = reported.length < moment.heads.length ? "≥ " : "";
  setText(byId("height"), uav?.lostForS === null ? `${Math.round(uav.heightM) || 0} m` : UNKNOWN);
  setText(byId("held"), reported.length ? atLeast + withUnit(heldBits, "bit") : UNKNOWN);
  setText(byId("aboard"), moment.aboard?.toLocaleString("en") ?? UNKNOWN);
  setText(byId("delivered"), moment.delivered.toLocaleString("en"));
  say(byId("remarks"), remarksOn(moment).join("\n"));
}

function remarksOn({ uav, status, planner, isPlannerGone, plan, whyNoCharge }) {
  const remarks = [];
  if (uav?.lostForS != null) {
    remarks.push(`No position from the UAV for ${ageText(uav.lostForS)}. The map shows its last.`);
  }
  if (status && !uav) remarks.push("No position has come from the UAV yet.");
  if (whyNoCharge) remarks.push(`The battery cannot be read: ${whyNoCharge}`);
  if (isPlannerGone) remarks.push("The planner's node is gone, so the heads' figures stand still.");
  else if (planner && planner.state !== PLANNER_HAS_PLANNED) remarks.push(`Planner: ${planner.text}`);
  return [...remarks, ...(plan?.warnings ?? [])];
}
