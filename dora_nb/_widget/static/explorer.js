var I=globalThis;async function B({model:t,host:e}){let o=t.get("_shared"),s=o?await e.getModel(o):t,r=new Blob([s.get("_packed")]).stream(),a=new Response(r.pipeThrough(
new DecompressionStream("gzip"))),{runtime:i,charts:d,themes:l}=await a.json();return I.doraVegaEmbed??=de(i),{embed:await I.doraVegaEmbed,charts:d,themes:l}}async function de(t){
let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{URL.revokeObjectURL(e)}if(!I.vegaEmbed)throw new Error("The Vega r\
untime did not load.");return I.vegaEmbed}function n(t,e={},...o){let s=document.createElement(t);for(let[r,a]of Object.entries(e))s.setAttribute(r,`${a}`);return s.append(...o),s}function v(t,e,o={}){let s=n(
"button",{type:"button",...o},t);return s.addEventListener("click",e),s}function k(t,e,o){let s=n("select",{"aria-label":t});return N(s,e),s.addEventListener("c\
hange",()=>o(s.value)),s}function N(t,e){t.replaceChildren(...e.map(([o,s])=>n("option",{value:o},s)))}function R(t,...e){return n("label",{class:"dora-field"},
n("span",{},t),...e)}function P(t,e,o,...s){let r=n("div",{class:"dora-title",role:"heading","aria-level":3},e),a=n("div",{class:"dora-hint"},o);return n("secti\
on",{class:`dora-panel dora-${t}`},r,a,...s)}function u(t,e){t.textContent!==e&&(t.textContent=e)}function O(t){let e;return o=>{let s=JSON.stringify(o);s!==e&&
(e=s,t(o))}}var ce=["_setup","_frame","_detail","_significance"],le=1500,he=5e3,j=class{constructor(e,o){this.model=e;this.signal=o;for(let r of ce)this.listen(`change:${r}`,
()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("msg:custom",()=>{this.heard(),this.polling=!1});let s=setInterval(()=>this.pollIfQuiet(),
250);o.addEventListener("abort",()=>clearInterval(s))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.now();heardAt=performance.now();polling=!1;get(e){
return this.model.get(e)}watch(e,o){let s=()=>o(this.get(e));e==="_frame"?this.frameWatchers.push(s):this.listen(`change:${e}`,s),s()}send(e){let o=Math.max(this.
get("_frame").handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=this.heardAt=performance.now()),this.unanswered.push({...e,id:o}),this.model.
send({...e,id:o,search:this.get("_setup").search}),this.redraw()}pending(...e){return this.unanswered.findLast(s=>e.includes(s.type))}selected(){return this.pending(
"select")?.set??this.get("_frame").selected}onRefusal(e){let o=O(s=>s&&e());this.watch("_frame",s=>o(s.refusal?s.handled:0))}redraw(){let e=this.get("_frame");this.
unanswered=this.unanswered.filter(o=>o.id>e.handled);for(let o of this.frameWatchers)o(e)}listen(e,o){this.model.on(e,o),this.signal.addEventListener("abort",()=>this.
model.off(e,o))}heard(){this.heardAt=performance.now(),this.polling||(this.pushedAt=this.heardAt)}expecting(){return this.unanswered.length>0||["running","compi\
ling"].includes(this.get("_frame").state)||this.get("_detail").pending||this.get("_significance").running}pollIfQuiet(){let e=performance.now();this.expecting()||
(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>le&&(this.polling=!0,this.model.send({type:"poll",search:this.get("_setup").search}));let s=e-this.
heardAt>he;s!==this.silent&&(this.silent=s,this.redraw())}};var pe=140,W=4,x=class{constructor(e,o,s){this.page=e;this.name=o;this.pick=s;this.el=n("div",{class:"dora-chart","data-chart":o});let r=()=>{this.redraw()},a=new ResizeObserver(
()=>{this.width=this.el.clientWidth,r()});a.observe(this.el),e.themes.addEventListener("change",r),e.signal.addEventListener("abort",()=>{a.disconnect(),this.embedded?.
finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){if(this.stale=!0,
!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.draw(e)}catch(e){
this.embedded=void 0,this.el.replaceChildren(n("div",{class:"dora-hint"},`No chart: ${e}`)),console.error(e)}finally{this.drawing=!1}}}async draw(e){let o=e.charts[this.
name];if(!o)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||this.theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,
o));let{view:s}=this.embedded,r=!1;for(let a of o.datasets){let i=JSON.stringify(this.rows[a]??[]);i!==this.drawn.get(a)&&(this.drawn.set(a,i),s.data(a,JSON.parse(
i)),r=!0)}r&&await s.resize().runAsync(),o.stretch&&await this.fit(this.embedded,o.stretch)}async embed(e,o){let s=this.theme=this.page.themes.theme;this.embedded?.
finalize(),this.drawn.clear();let r=n("div",{role:"figure","aria-label":o.spec.description??""});this.el.replaceChildren(r);let a=await e.embed(r,o.spec,{actions:!1,
renderer:"svg",config:{...e.themes[s],background:"transparent",aria:!1},tooltip:{theme:s},logLevel:1});return a.view.addEventListener("pointerdown",(i,d)=>{d?.datum&&
i.button===0&&this.pick?.(d.datum)}),a}async fit({view:e,vgSpec:o},s){let r=o.signals?.some(a=>a.name==="plot_width");for(let a=0;a<3;a++){let i=Number(this.el.
querySelector("svg")?.getAttribute("width")),d=e.signal(s),l=Math.max(d+this.width-W-i,pe);if(!(Math.abs(l-d)>W))return;e.signal(s,l),r&&e.signal("plot_width",l),
await e.resize().runAsync()}}};var ue="Click one to see why. Dots show recurring columns; a pale set only pads a better one.",me={ArrowUp:-1,ArrowDown:1};function F(t){let{link:e}=t,o=i=>i&&e.
send({type:"select",set:i}),s=new x(t,"top_k",i=>o(i.set)),r=n("div",{class:"dora-empty"}),a=n("div",{class:"dora-list",tabindex:0,role:"group"},s.el);return a.
ariaLabel="Best sets. The up and down arrows choose one.",a.addEventListener("keydown",i=>{let d=me[i.key];if(!d)return;i.preventDefault();let l=(e.get("_frame").
rows.top_sets??[]).map(c=>c.set);o(l[l.findIndex(c=>`${c}`==`${e.selected()}`)+d])}),e.watch("_frame",i=>{a.hidden=!i.rows.top_sets?.length,r.hidden=!a.hidden;let d=i.
state==="done"||i.state==="error";u(r,d?"No set to list.":"Sets that beat chance will be listed here as the search runs."),s.show(i.rows)}),P("best","Best sets \
of columns",ue,a,r)}function U({link:t}){let e=n("pre",{tabindex:0}),o=n("span",{class:"dora-hint","aria-live":"polite"}),s=v("Close",()=>{a.hidden=!0,d.focus()}),r=n("div",{class:"\
dora-bar"},o,s),a=n("section",{class:"dora-sheet dora-code",hidden:""},e,r);async function i(){let l=t.get("_frame").code;u(e,l),a.hidden=!1;try{await navigator.
clipboard.writeText(l),u(o,"Copied.")}catch{getSelection()?.selectAllChildren(e),u(o,"This page may not use the clipboard. The code is selected: copy it.")}}let d=v(
"Copy as code",()=>{i()},{class:"dora-copy"});return{el:a,toggle:d}}var G=150,ge=[["default","as inferred"],["category","categories"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbe\
rs, MDL bins"]],fe=["Column","Type","Values or bins","Treat as"],be="A loaded search holds only the coded table, so its columns cannot be changed.";function J({
link:t}){let e=n("tbody"),o=n("div",{class:"dora-hint"}),s=n("div",{class:"dora-hint"}),r=n("input",{type:"search",placeholder:"Find a column"});r.ariaLabel="Fi\
nd a column";let a=()=>[...t.get("_setup").columns.entries()].filter(([,g])=>g.name.toLowerCase().includes(r.value.toLowerCase())),i=(g,p)=>t.send({type:"candid\
ates",columns:g,use:p}),d=g=>i(a().map(([p])=>p),g),l=v("Use all shown",()=>d(!0)),c=v("Leave out all shown",()=>d(!1)),h=n("thead",{},n("tr",{},...fe.map(g=>n(
"th",{},g)))),w=n("section",{class:"dora-sheet dora-columns",hidden:""},n("div",{class:"dora-bar"},r,l,c),o,n("div",{class:"dora-scroll"},n("table",{},h,e)),s),
b=v("",()=>{w.hidden=!w.hidden,y()},{class:"dora-disclosure"});function T(g,p,C){let _=n("input",{type:"checkbox","data-key":`use ${g}`});_.checked=p.role==="in\
put"||p.role==="set aside",_.disabled=!C||p.role==="target",_.addEventListener("change",()=>i([g],_.checked));let M=p.treatment==="own"?[["own","as set in Pytho\
n"]]:[],L=k(`Treat ${p.name} as`,[...ge,...M],f=>t.send({type:"treat",column:g,treatment:f}));L.value=p.treatment,L.dataset.key=`treat ${g}`,L.disabled=!C||p.role===
"left out";let H=n("label",{title:p.name},_,n("span",{},p.name)),S=n("div",{},p.bins,n("div",{class:"dora-hint"},p.note)),m=[H,p.type,S,L];return n("tr",{"data-\
role":p.role},...m.map(f=>n("td",{},f)))}function y(){let g=t.get("_setup"),p=g.columns.filter(S=>S.role==="input").length,C=g.columns.filter(S=>S.role!=="targe\
t").length;if(u(b,`Columns: ${p} of ${C}`),b.ariaExpanded=`${!w.hidden}`,w.hidden)return;u(o,[g.has_data?"Ticked columns are candidates. Any change starts a new\
 search.":be,...g.notes].join(" ")),l.disabled=c.disabled=!g.has_data;let M=e.querySelector(":focus")?.dataset.key,L=a();e.replaceChildren(...L.slice(0,G).map(([
S,m])=>T(S,m,g.has_data))),e.querySelector(`[data-key="${M}"]`)?.focus();let H=L.length-G;u(s,H>0?`${H} more match, and count as shown. Type to narrow the list.`:
"")}return r.addEventListener("input",y),t.watch("_setup",y),t.onRefusal(y),{el:w,toggle:b}}var D=[1,2,5,10,30,100,null];function X({link:t},e){let o=v("Run",()=>t.send({type:"run"}),{class:"dora-run"}),s=v("Pause",()=>t.send({type:"pause"}),{class:"do\
ra-pause"}),r=v("Step",()=>t.send({type:"step"}),{class:"dora-step",title:"Expand one node and show the search tree"}),a=v("Restart",()=>t.send({type:"restart"})),
i=Q("Pace",{min:0,max:D.length-1},l=>t.send({type:"pace",value:D[l]??null})),d=Q("Guarantee α (alpha)",{min:.01,max:1,step:.01,title:"1 proves the list exact. \
At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any set left out."},l=>t.send({type:"alpha",value:l}));return t.watch(
"_frame",l=>{let c=l.state==="running"||l.state==="compiling";o.classList.toggle("dora-primary",!c&&l.state!=="done"),s.classList.toggle("dora-primary",c);for(let T of[
o,s,r])T.classList.toggle("dora-idle",l.state==="done");let h=(t.pending("pace")??{value:l.pace}).value,w=D.findIndex(T=>T===null||h!==null&&T>=h);i.show(h!==null&&
D[w]===null?w-1:w,we(h));let b=t.pending("alpha")?.value??l.alpha;d.show(b,b===1?"1 (exact)":`${Number(b.toFixed(3))}`)}),n("div",{class:"dora-bar dora-controls"},
n("div",{class:"dora-buttons",role:"group"},o,s,r,a),R("Pace",i.input,i.output),R("Guarantee α",d.input,d.output),e)}function we(t){return t===null?"full speed":
`${t} a second`}function Q(t,e,o){let s=n("input",{type:"range","aria-label":t,...e}),r=n("span",{class:"dora-reading","aria-hidden":"true"});return s.addEventListener(
"input",()=>o(s.valueAsNumber)),{input:s,output:r,show:(i,d)=>{s.valueAsNumber!==i&&(s.valueAsNumber=i),s.setAttribute("aria-valuetext",d),u(r,d)}}}function Y({link:t}){let e=h=>t.send({type:"select",set:h}),o=n("span",{class:"dora-title",role:"heading","aria-level":3}),s=n("span",{class:"dora-chips"}),r=k(
"Column to add",[],()=>{}),a=v("Add",()=>{r.value&&e([...t.selected()??[],Number(r.value)])}),i=v("Clear",()=>e([])),d=v("Show the best",()=>e(null)),l=O(([h])=>{
let w=t.get("_setup").columns.filter(p=>p.number!==null),b=(p,C)=>{let M=v("",()=>{e(h.filter(L=>L!==C)),r.focus()},{class:"dora-chip",title:p,"aria-label":`Dro\
p ${p}`});return M.append(n("span",{},p)),M},T=w.filter(p=>h.some(C=>C===p.number));s.replaceChildren(...T.map(p=>b(p.name,p.number)));let y=r.value,g=w.filter(
p=>!T.includes(p));N(r,g.map(p=>[`${p.number}`,p.name])),g.some(p=>`${p.number}`===y)&&(r.value=y)});t.watch("_frame",h=>{let w=!h.following||!!t.pending("selec\
t")?.set;u(o,w||!h.selected?"A closer look":"A closer look at the best set"),d.hidden=!w,i.hidden=!t.selected()?.length,l([t.selected()??[],h.search])});let c=n(
"span",{class:"dora-bar dora-tools"},r,a,i,d);return n("div",{class:"dora-bar dora-picker"},o,s,c)}var ve="Among many sets, one looks good by luck. This repeats the search on shuffled targets.";function Z(t){let{link:e}=t,o=new x(t,"significance"),s=()=>e.get(
"_significance").running,r=v("",()=>e.send({type:s()?"cancel":"test"})),a=n("progress",{"aria-label":"Shuffles searched"}),i=n("span",{class:"dora-hint"}),d=n("\
div",{class:"dora-sentence","aria-live":"polite"});e.watch("_significance",c=>{u(r,c.running?"Cancel":"Test the search"),a.hidden=i.hidden=!c.running,a.max=c.total,
a.value=c.done,u(i,`${c.done} of ${c.total} shuffles`),u(d,c.text),o.el.hidden=!c.rows.significance_bins?.length,o.show(c.rows)});let l=n("div",{class:"dora-bar"},
r,a,i);return P("significance","The whole search against chance",ve,o.el,d,l)}var z=[["table","Table"],["rule","Rule"],["chance","Is it real?"],["columns","Each column"]],ye=[["","automatic"],["value","by value"],["rows","largest first"],
["share","by share"]];function ee(t){let{link:e}=t,o=()=>e.pending("view")??e.get("_detail"),s=m=>{let{tab:f,sort:E,page:A}={...o(),...m};e.send({type:"view",tab:f,
sort:E,page:A})},r=[],a=(m,f,E,A)=>{let V=new x(t,m,ie=>A&&i(ie[A]));return r.push(V),P(m,f,E,V.el)},i=m=>{let f=e.selected()??[];if(typeof m!="number")return;let E=f.
filter(A=>A!==m);e.send({type:"select",set:E.length<f.length?E:[...f,m]})},d=k("Order of the groups",ye,m=>s({sort:m||null,page:0})),l=m=>()=>{let{pages:f}=e.get(
"_detail");s({page:(o().page+m+f)%f})},c=n("span",{class:"dora-place"}),h=n("span",{class:"dora-bar"},v("Previous",l(-1)),c,v("Next",l(1))),w=n("div",{class:"do\
ra-bar dora-paging"},R("Order",d),h),b=n("span",{},"The rows that break the rule: ",n("code",{},"explorer.selected.exceptions()")),T=(...m)=>n("div",{class:"dor\
a-flow",role:"tabpanel"},...m),y={table:T(a("contingency","Groups against the target","Rows that agree on the set's columns form a group.")),rule:T(a("rule","Ea\
ch group's most likely value",b)),chance:T(a("null","This set against chance","Its score with the target shuffled at random."),Z(t)),columns:T(a("contributions",
"Columns in the set","Click a bar to drop its column.","number"),a("additions","Best columns to add","Click a bar to add its column.","number"))},g=z.map(([m,f])=>v(
f,()=>s({tab:m}),{role:"tab"})),p=n("div",{role:"tablist"},...g);p.addEventListener("keydown",m=>{let f={ArrowLeft:-1,ArrowRight:1}[m.key],E=f&&g.at((z.findIndex(
([A])=>A===o().tab)+f)%z.length);E&&(E.focus(),E.click())});let C=n("div",{class:"dora-scores","aria-live":"polite"}),_=n("div",{class:"dora-message dora-wrong"}),
M=n("div",{class:"dora-sheets"},...Object.values(y)),L=n("div",{},n("div",{class:"dora-tabs"},p,w),_,M),H=n("div",{class:"dora-empty"},"Click a set above, or pu\
t one together here."),S=()=>{let m=e.get("_detail"),{tab:f}=o();L.hidden=e.selected()===null,H.hidden=!L.hidden,L.ariaBusy=`${m.pending||e.pending("view","sele\
ct")!==void 0}`,z.forEach(([E],A)=>{y[E].hidden=E!==f,g[A]?.setAttribute("aria-selected",`${E===f}`),g[A]?.setAttribute("tabindex",E===f?"0":"-1")}),w.hidden=f!==
"table"&&f!=="rule"};return e.watch("_frame",S),e.watch("_detail",m=>{if(S(),!m.pending){u(C,m.scores),u(_,m.error),u(c,`page ${(m.page+1).toLocaleString("en")}\
 of ${m.pages.toLocaleString("en")}`),h.hidden=m.pages<2,d.value=m.sort??"";for(let f of r)f.show(m.rows)}}),n("section",{class:"dora-drill"},Y(t),C,H,L)}var Te="No unseen set can beat the bound. The search ends when that falls to the α line.";function te(t){let{link:e}=t,o=b=>b&&e.send({type:"select",set:b}),s=new x(
t,"gap"),r=new x(t,"queue_size"),a=new x(t,"queue",b=>o(b.set)),i=n("span"),d=n("div",{class:"dora-empty"},"The scores and the bound will be drawn here."),l,c=n(
"button",{type:"button",class:"dora-link"});c.addEventListener("click",b=>b.detail===0&&o(l)),c.addEventListener("pointerdown",()=>o(l));let h=n("div",{class:"d\
ora-hint dora-next"},n("b",{},"◇")," Highest bounds. Click one, such as ",c),w=n("div",{class:"dora-queue-charts"},r.el,a.el);return e.watch("_frame",b=>{let T=(b.
rows.history?.length??0)>1,y=T?b.rows.queue_nodes?.[0]:void 0;l=y?.set,c.title=`${y?.name??""}`,u(c,c.title),u(i,b.queue),s.el.hidden=r.el.hidden=!T,d.hidden=T,
a.el.hidden=h.hidden=!y;for(let g of[s,r,a])g.show(b.rows)}),n("div",{},P("gap","How sure is it?",Te,s.el,d),P("queue","The queue",i,w,h))}var Ee=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function se({link:t},e){let o=k("Target",[],h=>t.send({type:"target",column:+h})),
s=n("span",{class:"dora-hint"}),r=k("Strategy",Ee,h=>t.send({type:"option",name:"strategy",value:h})),a=K(t,"k","Sets to list (k)"),i=K(t,"max_size","Largest se\
t"),d=K(t,"beam_width","Beam width"),l=R("Beam width",d.input);i.input.placeholder="any";let c=h=>{let w=h.columns.filter(y=>y.role==="target"),b=h.columns.map(
({name:y},g)=>[`${g}`,y]),T=w.map(y=>y.name).join(" and ");N(o,w.length>1?[["-1",T],...b]:b),o.value=`${w.length>1?-1:h.columns.findIndex(y=>y===w[0])}`,o.title=
T,o.disabled=!h.has_data,u(s,h.size),r.value=h.strategy,a.show(h.k),i.show(h.max_size),d.show(h.beam_width),l.hidden=h.strategy!=="beam"};return t.watch("_setup",
c),t.onRefusal(()=>c(t.get("_setup"))),n("div",{class:"dora-bar dora-settings"},n("div",{class:"dora-question"},"What determines ",o,"? ",s),n("div",{class:"dor\
a-bar"},R("Sets (k)",a.input),R("Largest set",i.input),R("Strategy",r),l,e))}function K(t,e,o){let s=n("input",{type:"number",min:1,step:1,"aria-label":o}),r="",
a=()=>{s.value!==r&&(r=s.value,t.send({type:"option",name:e,value:r===""?null:Number(r)}))};return s.addEventListener("change",a),s.addEventListener("keydown",d=>d.
key==="Enter"&&a()),{input:s,show:d=>{s.value=r=`${d??""}`}}}var ne={run:"Starting…",pause:"Pausing…",step:"Stepping…",restart:"Restarting…",option:"Restarting…",target:"Restarting…",candidates:"Restarting…",
treat:"Restarting…"},xe="The kernel does not answer. It is busy with a cell, or it was shut down.";function oe({link:t}){let e=n("span",{class:"dora-state",role:"\
status"}),o=n("strong",{class:"dora-best-name"}),s=n("strong",{class:"dora-best-score"}),r=n("span",{class:"dora-found"},"Best: ",o," scores ",s),a=n("span",{class:"\
dora-proof"}),i=n("span",{class:"dora-work"}),d=n("div",{class:"dora-message",role:"alert"});t.watch("_frame",c=>{let h=t.pending(...Object.keys(ne));u(e,h?ne[h.
type]:c.status.state),e.dataset.state=h?"asked":c.state,r.hidden=!c.status.score,u(o,c.status.best),o.title=c.status.best,u(s,c.status.score),u(a,c.status.proof),
u(i,c.status.work),u(d,t.silent?xe:c.refusal||c.message),d.classList.toggle("dora-wrong",c.state==="error"||c.refusal!=="")});let l=n("div",{class:"dora-line"},
r," ",a," ",i);return n("div",{},n("div",{class:"dora-status"},e," ",l),d)}var Le="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.";function ae(t){let e=new x(t,"tre\
e"),o=new x(t,"expansion"),s=n("span"),r=n("div",{class:"dora-pair dora-steps"},P("tree","The search tree",Le,e.el),P("expansion","The last expansion",s,o.el));
return t.link.watch("_frame",a=>{r.hidden=!a.step,u(s,a.step),e.show(a.rows),o.show(a.rows)}),r}var q=class extends EventTarget{theme="light";constructor(e,o){super();let s=()=>{let a=Pe(e)??this.theme;a!==e.dataset.theme&&(e.dataset.theme=this.theme=a,this.
dispatchEvent(new Event("change")))};s();let r=setInterval(s,400);o.addEventListener("abort",()=>clearInterval(r))}},$=null;function Pe(t){if(t.isConnected){$??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=re(t);e&&$;e=re(e)){let o=getComputedStyle(e).backgroundColor;if(o==="rgba(0\
, 0, 0, 0)")continue;$.clearRect(0,0,1,1),$.fillStyle=o,$.fillRect(0,0,1,1);let[s=0,r=0,a=0,i=0]=$.getImageData(0,0,1,1).data;if(i>127)return .3*s+.59*r+.11*a<128?
"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function re(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var Ce=2e3;function Ae(t){let{model:e,el:o,signal:s}=t,r=n("div",{class:"dora tex2jax_ignore mathjax_ignore"});r.addEventListener("keydown",l=>{let c=l.key==="E\
nter"&&l.shiftKey;l.ctrlKey||l.metaKey||c||l.key==="Escape"||l.stopPropagation()}),o.append(r),s.addEventListener("abort",()=>r.remove());let a={link:new j(e,s),
assets:B(t),themes:new q(r,s),signal:s},i=J(a),d=U(a);r.append(se(a,i.toggle),i.el,X(a,d.toggle),d.el,oe(a),ae(a),n("div",{class:"dora-pair"},F(a),te(a)),ee(a))}
var _e=()=>{let t=0;return{render(e){Ae(e),t++,e.signal.addEventListener("abort",()=>{t--,setTimeout(()=>{try{t===0&&e.model.send({type:"hidden"})}catch{}},Ce)})}}},
Lt=_e;export{Lt as default};
