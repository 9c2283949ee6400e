// usage: node list-holidays.mjs HOLIDAYS [ZONE]. Prints the engine's form of a `holidays` option, given as JSON.
// scripts/score bundles it, and says where the holiday files are.
import { listHolidays } from '../pkg/src/holidays/days.js';
import { checkHolidays } from '../pkg/src/options/calendar.js';
import { configure } from '../pkg/src/settings.js';

const [option = '', timeZone] = process.argv.slice(2);
configure({ assetsUrl: process.env.HOLIDAY_ASSETS });
console.log(JSON.stringify(await listHolidays(checkHolidays(JSON.parse(option), 'holidays'), timeZone)));
