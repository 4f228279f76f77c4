var $=class extends Error{},I=globalThis;async function B({model:t,host:e}){let n=t.get("_shared"),s=n?await e.getModel(n):t,r=new Blob([await ce(s)]).stream(),
a=new Response(r.pipeThrough(new DecompressionStream("gzip"))),{runtime:i,failure:d,charts:l,themes:c}=await a.json();if(d&&!I.doraVegaEmbed)throw new $(d);return I.
doraVegaEmbed??=le(i),{embed:await I.doraVegaEmbed,charts:l,themes:c}}function ce(t){let e=t.get("_packed");return e?.byteLength?e:new Promise(n=>{let s=(r,a=[])=>{
t.off("msg:custom",s),n(a[0])};t.on("msg:custom",s),t.send({})})}async function le(t){let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{
URL.revokeObjectURL(e)}if(!I.vegaEmbed)throw new Error("The Vega runtime did not load.");return I.vegaEmbed}function o(t,e={},...n){let s=document.createElement(t);for(let[r,a]of Object.entries(e))s.setAttribute(r,`${a}`);return s.append(...n),s}function v(t,e,n={}){let s=o(
"button",{type:"button",...n},t);return s.addEventListener("click",e),s}function R(t,e,n){let s=o("select",{"aria-label":t});return D(s,e),s.addEventListener("c\
hange",()=>n(s.value)),s}function D(t,e){t.replaceChildren(...e.map(([n,s])=>o("option",{value:n},s)))}function k(t,...e){return o("label",{class:"dora-field"},
o("span",{},t),...e)}function P(t,e,n,...s){let r=o("div",{class:"dora-title",role:"heading","aria-level":3},e),a=o("div",{class:"dora-hint"},n);return o("secti\
on",{class:`dora-panel dora-${t}`},r,a,...s)}function u(t,e){t.textContent!==e&&(t.textContent=e)}function O(t){let e;return n=>{let s=JSON.stringify(n);s!==e&&
(e=s,t(n))}}var he=["_setup","_frame","_detail","_significance"],pe=1500,ue=5e3,j=class{constructor(e,n){this.model=e;this.signal=n;for(let r of he)this.listen(`change:${r}`,
()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("msg:custom",()=>{this.heard(),this.polling=!1});let s=setInterval(()=>this.pollIfQuiet(),
250);n.addEventListener("abort",()=>clearInterval(s))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.now();heardAt=performance.now();polling=!1;get(e){
return this.model.get(e)}watch(e,n){let s=()=>n(this.get(e));e==="_frame"?this.frameWatchers.push(s):this.listen(`change:${e}`,s),s()}send(e){let n=Math.max(this.
get("_frame").handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=this.heardAt=performance.now()),this.unanswered.push({...e,id:n}),this.model.
send({...e,id:n,search:this.get("_setup").search}),this.redraw()}pending(...e){return this.unanswered.findLast(s=>e.includes(s.type))}selected(){return this.pending(
"select")?.set??this.get("_frame").selected}onRefusal(e){let n=O(s=>s&&e());this.watch("_frame",s=>n(s.refusal?s.handled:0))}redraw(){let e=this.get("_frame");this.
unanswered=this.unanswered.filter(n=>n.id>e.handled);for(let n of this.frameWatchers)n(e)}listen(e,n){this.model.on(e,n),this.signal.addEventListener("abort",()=>this.
model.off(e,n))}heard(){this.heardAt=performance.now(),this.polling||(this.pushedAt=this.heardAt)}expecting(){return this.unanswered.length>0||["running","compi\
ling"].includes(this.get("_frame").state)||this.get("_detail").pending||this.get("_significance").running}pollIfQuiet(){let e=performance.now();this.expecting()||
(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>pe&&(this.polling=!0,this.model.send({type:"poll",search:this.get("_setup").search}));let s=e-this.
heardAt>ue;s!==this.silent&&(this.silent=s,this.redraw())}};var me=140,F=4,ge=.75,x=class{constructor(e,n,s){this.page=e;this.name=n;this.pick=s;this.el=o("div",{class:"dora-chart","data-chart":n});let r=()=>{this.redraw()},
a=new ResizeObserver(()=>{this.width=this.el.clientWidth,r()});a.observe(this.el),e.themes.addEventListener("change",r),e.signal.addEventListener("abort",()=>{a.
disconnect(),this.embedded?.finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){
if(this.stale=!0,!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.
draw(e)}catch(e){this.embedded=void 0;let n=e instanceof $?e.message:`No chart: ${e}`;this.el.replaceChildren(o("div",{class:"dora-hint"},n)),e instanceof $||console.
error(e)}finally{this.drawing=!1}}}async draw(e){let n=e.charts[this.name];if(!n)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||this.
theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,n));let{view:s}=this.embedded,r=!1;for(let a of n.datasets){let i=JSON.stringify(this.rows[a]??
[]);i!==this.drawn.get(a)&&(this.drawn.set(a,i),s.data(a,JSON.parse(i)),r=!0)}r&&await s.resize().runAsync(),n.stretch?await this.fit(this.embedded,n.stretch):r&&
this.letShrink()}async embed(e,n){let s=this.theme=this.page.themes.theme;this.embedded?.finalize(),this.drawn.clear();let r=o("div",{role:"figure","aria-label":n.
spec.description??""});this.el.replaceChildren(r);let a=await e.embed(r,n.spec,{actions:!1,renderer:"svg",config:{...e.themes[s],background:"transparent",aria:!1},
tooltip:{theme:s},logLevel:1});return a.view.addEventListener("pointerdown",(i,d)=>{d?.datum&&i.button===0&&this.pick?.(d.datum)}),a}letShrink(){let e=this.el.querySelector(
"svg"),n=ge*Number(e?.getAttribute("width"));e&&Object.assign(e.style,{maxWidth:"100%",minWidth:`${n}px`,height:"auto"})}async fit({view:e,vgSpec:n},s){let r=n.
signals?.some(a=>a.name==="plot_width");for(let a=0;a<3;a++){let i=Number(this.el.querySelector("svg")?.getAttribute("width")),d=e.signal(s),l=Math.max(d+this.width-
F-i,me);if(!(Math.abs(l-d)>F))return;e.signal(s,l),r&&e.signal("plot_width",l),await e.resize().runAsync()}}};var fe="Click one to see why. Dots show recurring columns; a pale set only pads a better one.",be={ArrowUp:-1,ArrowDown:1};function U(t){let{link:e}=t,n=i=>i&&e.
send({type:"select",set:i}),s=new x(t,"top_k",i=>n(i.set)),r=o("div",{class:"dora-empty"}),a=o("div",{class:"dora-list",tabindex:0,role:"group"},s.el);return a.
ariaLabel="Best sets. The up and down arrows choose one.",a.addEventListener("keydown",i=>{let d=be[i.key];if(!d)return;i.preventDefault();let l=(e.get("_frame").
rows.top_sets??[]).map(c=>c.set);n(l[l.findIndex(c=>`${c}`==`${e.selected()}`)+d])}),e.watch("_frame",i=>{a.hidden=!i.rows.top_sets?.length,r.hidden=!a.hidden;let d=i.
state==="done"||i.state==="error";u(r,d?"No set to list.":"Sets that beat chance will be listed here as the search runs."),s.show(i.rows)}),P("best","Best sets \
of columns",fe,a,r)}function G({link:t}){let e=o("pre",{tabindex:0}),n=o("span",{class:"dora-hint","aria-live":"polite"}),s=v("Close",()=>{a.hidden=!0,d.focus()}),r=o("div",{class:"\
dora-bar"},n,s),a=o("section",{class:"dora-sheet dora-code",hidden:""},e,r);async function i(){let l=t.get("_frame").code;u(e,l),a.hidden=!1;try{await navigator.
clipboard.writeText(l),u(n,"Copied.")}catch{getSelection()?.selectAllChildren(e),u(n,"This page may not use the clipboard. The code is selected: copy it.")}}let d=v(
"Copy as code",()=>{i()},{class:"dora-copy"});return{el:a,toggle:d}}var J=150,we=[["default","as inferred"],["category","categories"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbe\
rs, MDL bins"]],ve=["Column","Type","Values or bins","Treat as"],ye="A loaded search holds only the coded table, so its columns cannot be changed.";function Q({
link:t}){let e=o("tbody"),n=o("div",{class:"dora-hint"}),s=o("div",{class:"dora-hint"}),r=o("input",{type:"search",placeholder:"Find a column"});r.ariaLabel="Fi\
nd a column";let a=()=>[...t.get("_setup").columns.entries()].filter(([,g])=>g.name.toLowerCase().includes(r.value.toLowerCase())),i=(g,p)=>t.send({type:"candid\
ates",columns:g,use:p}),d=g=>i(a().map(([p])=>p),g),l=v("Use all shown",()=>d(!0)),c=v("Leave out all shown",()=>d(!1)),h=o("thead",{},o("tr",{},...ve.map(g=>o(
"th",{},g)))),w=o("section",{class:"dora-sheet dora-columns",hidden:""},o("div",{class:"dora-bar"},r,l,c),n,o("div",{class:"dora-scroll"},o("table",{},h,e)),s),
f=v("",()=>{w.hidden=!w.hidden,T()},{class:"dora-disclosure"});function y(g,p,A){let S=o("input",{type:"checkbox","data-key":`use ${g}`});S.checked=p.role==="in\
put"||p.role==="set aside",S.disabled=!A||p.role==="target",S.addEventListener("change",()=>i([g],S.checked));let M=p.treatment==="own"?[["own","as set in Pytho\
n"]]:[],L=R(`Treat ${p.name} as`,[...we,...M],b=>t.send({type:"treat",column:g,treatment:b}));L.value=p.treatment,L.dataset.key=`treat ${g}`,L.disabled=!A||p.role===
"left out";let H=o("label",{title:p.name},S,o("span",{},p.name)),_=o("div",{},p.bins,o("div",{class:"dora-hint"},p.note)),m=[H,p.type,_,L];return o("tr",{"data-\
role":p.role},...m.map(b=>o("td",{},b)))}function T(){let g=t.get("_setup"),p=g.columns.filter(_=>_.role==="input").length,A=g.columns.filter(_=>_.role!=="targe\
t").length;if(u(f,`Columns: ${p} of ${A}`),f.ariaExpanded=`${!w.hidden}`,w.hidden)return;u(n,[g.has_data?"Ticked columns are candidates. Any change starts a new\
 search.":ye,...g.notes].join(" ")),l.disabled=c.disabled=!g.has_data;let M=e.querySelector(":focus")?.dataset.key,L=a();e.replaceChildren(...L.slice(0,J).map(([
_,m])=>y(_,m,g.has_data))),e.querySelector(`[data-key="${M}"]`)?.focus();let H=L.length-J;u(s,H>0?`${H} more match, and count as shown. Type to narrow the list.`:
"")}return r.addEventListener("input",T),t.watch("_setup",T),t.onRefusal(T),{el:w,toggle:f}}var V=[1,2,5,10,30,100,null];function Y({link:t},e){let n=v("Run",()=>t.send({type:"run"}),{class:"dora-run"}),s=v("Pause",()=>t.send({type:"pause"}),{class:"do\
ra-pause"}),r=v("Step",()=>t.send({type:"step"}),{class:"dora-step",title:"Expand one node and show the search tree"}),a=v("Restart",()=>t.send({type:"restart"})),
i=X("Pace",{min:0,max:V.length-1},l=>t.send({type:"pace",value:V[l]??null})),d=X("Guarantee α (alpha)",{min:.01,max:1,step:.01,title:"1 proves the list exact. \
At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any set left out."},l=>t.send({type:"alpha",value:l}));return t.watch(
"_frame",l=>{let c=l.state==="running"||l.state==="compiling";n.classList.toggle("dora-primary",!c&&l.state!=="done"),s.classList.toggle("dora-primary",c);for(let y of[
n,s,r])y.classList.toggle("dora-idle",l.state==="done");let h=(t.pending("pace")??{value:l.pace}).value,w=V.findIndex(y=>y===null||h!==null&&y>=h);i.show(h!==null&&
V[w]===null?w-1:w,Te(h));let f=t.pending("alpha")?.value??l.alpha;d.show(f,f===1?"1 (exact)":`${Number(f.toFixed(3))}`)}),o("div",{class:"dora-bar dora-controls"},
o("div",{class:"dora-buttons",role:"group"},n,s,r,a),k("Pace",i.input,i.output),k("Guarantee α",d.input,d.output),e)}function Te(t){return t===null?"full speed":
`${t} a second`}function X(t,e,n){let s=o("input",{type:"range","aria-label":t,...e}),r=o("span",{class:"dora-reading","aria-hidden":"true"});return s.addEventListener(
"input",()=>n(s.valueAsNumber)),{input:s,output:r,show:(i,d)=>{s.valueAsNumber!==i&&(s.valueAsNumber=i),s.setAttribute("aria-valuetext",d),u(r,d)}}}function Z({link:t}){let e=h=>t.send({type:"select",set:h}),n=o("span",{class:"dora-title",role:"heading","aria-level":3}),s=o("span",{class:"dora-chips"}),r=R(
"Column to add",[],()=>{}),a=v("Add",()=>{r.value&&e([...t.selected()??[],Number(r.value)])}),i=v("Clear",()=>e([])),d=v("Show the best",()=>e(null)),l=O(([h])=>{
let w=t.get("_setup").columns.filter(p=>p.number!==null),f=(p,A)=>{let M=v("",()=>{e(h.filter(L=>L!==A)),r.focus()},{class:"dora-chip",title:p,"aria-label":`Dro\
p ${p}`});return M.append(o("span",{},p)),M},y=w.filter(p=>h.some(A=>A===p.number));s.replaceChildren(...y.map(p=>f(p.name,p.number)));let T=r.value,g=w.filter(
p=>!y.includes(p));D(r,g.map(p=>[`${p.number}`,p.name])),g.some(p=>`${p.number}`===T)&&(r.value=T)});t.watch("_frame",h=>{let w=!h.following||!!t.pending("selec\
t")?.set;u(n,w||!h.selected?"A closer look":"A closer look at the best set"),d.hidden=!w,i.hidden=!t.selected()?.length,l([t.selected()??[],h.search])});let c=o(
"span",{class:"dora-bar dora-tools"},r,a,i,d);return o("div",{class:"dora-bar dora-picker"},n,s,c)}var Ee="Among many sets, one looks good by luck. This repeats the search on shuffled targets.";function ee(t){let{link:e}=t,n=new x(t,"significance"),s=()=>e.get(
"_significance").running,r=v("",()=>e.send({type:s()?"cancel":"test"})),a=o("progress",{"aria-label":"Shuffles searched"}),i=o("span",{class:"dora-hint"}),d=o("\
div",{class:"dora-sentence","aria-live":"polite"});e.watch("_significance",c=>{u(r,c.running?"Cancel":"Test the search"),a.hidden=i.hidden=!c.running,a.max=c.total,
a.value=c.done,u(i,`${c.done} of ${c.total} shuffles`),u(d,c.text),n.el.hidden=!c.rows.significance_bins?.length,n.show(c.rows)});let l=o("div",{class:"dora-bar"},
r,a,i);return P("significance","The whole search against chance",Ee,n.el,d,l)}var q=[["table","Table"],["rule","Rule"],["chance","Is it real?"],["columns","Each column"]],xe=[["","automatic"],["value","by value"],["rows","largest first"],
["share","by share"]];function te(t){let{link:e}=t,n=()=>e.pending("view")??e.get("_detail"),s=m=>{let{tab:b,sort:E,page:C}={...n(),...m};e.send({type:"view",tab:b,
sort:E,page:C})},r=[],a=(m,b,E,C)=>{let W=new x(t,m,de=>C&&i(de[C]));return r.push(W),P(m,b,E,W.el)},i=m=>{let b=e.selected()??[];if(typeof m!="number")return;let E=b.
filter(C=>C!==m);e.send({type:"select",set:E.length<b.length?E:[...b,m]})},d=R("Order of the groups",xe,m=>s({sort:m||null,page:0})),l=m=>()=>{let{pages:b}=e.get(
"_detail");s({page:(n().page+m+b)%b})},c=o("span",{class:"dora-place"}),h=o("span",{class:"dora-bar"},v("Previous",l(-1)),c,v("Next",l(1))),w=o("div",{class:"do\
ra-bar dora-paging"},k("Order",d),h),f=o("span",{},"The rows that break the rule: ",o("code",{},"explorer.selected.exceptions()")),y=(...m)=>o("div",{class:"dor\
a-flow",role:"tabpanel"},...m),T={table:y(a("contingency","Groups against the target","Rows that agree on the set's columns form a group.")),rule:y(a("rule","Ea\
ch group's most likely value",f)),chance:y(a("null","This set against chance","Its score with the target shuffled at random."),ee(t)),columns:y(a("contributions",
"Columns in the set","Click a bar to drop its column.","number"),a("additions","Best columns to add","Click a bar to add its column.","number"))},g=q.map(([m,b])=>v(
b,()=>s({tab:m}),{role:"tab"})),p=o("div",{role:"tablist"},...g);p.addEventListener("keydown",m=>{let b={ArrowLeft:-1,ArrowRight:1}[m.key],E=b&&g.at((q.findIndex(
([C])=>C===n().tab)+b)%q.length);E&&(E.focus(),E.click())});let A=o("div",{class:"dora-scores","aria-live":"polite"}),S=o("div",{class:"dora-message dora-wrong"}),
M=o("div",{class:"dora-sheets"},...Object.values(T)),L=o("div",{},o("div",{class:"dora-tabs"},p,w),S,M),H=o("div",{class:"dora-empty"},"Click a set above, or pu\
t one together here."),_=()=>{let m=e.get("_detail"),{tab:b}=n();L.hidden=e.selected()===null,H.hidden=!L.hidden,L.ariaBusy=`${m.pending||e.pending("view","sele\
ct")!==void 0}`,q.forEach(([E],C)=>{T[E].hidden=E!==b,g[C]?.setAttribute("aria-selected",`${E===b}`),g[C]?.setAttribute("tabindex",E===b?"0":"-1")}),w.hidden=b!==
"table"&&b!=="rule"};return e.watch("_frame",_),e.watch("_detail",m=>{if(_(),!m.pending){u(A,m.scores),u(S,m.error),u(c,`page ${(m.page+1).toLocaleString("en")}\
 of ${m.pages.toLocaleString("en")}`),h.hidden=m.pages<2,d.value=m.sort??"";for(let b of r)b.show(m.rows)}}),o("section",{class:"dora-drill"},Z(t),A,H,L)}var Le="No unseen set can beat the bound. The search ends when that falls to the α line.";function se(t){let{link:e}=t,n=f=>f&&e.send({type:"select",set:f}),s=new x(
t,"gap"),r=new x(t,"queue_size"),a=new x(t,"queue",f=>n(f.set)),i=o("span"),d=o("div",{class:"dora-empty"},"The scores and the bound will be drawn here."),l,c=o(
"button",{type:"button",class:"dora-link"});c.addEventListener("click",f=>f.detail===0&&n(l)),c.addEventListener("pointerdown",()=>n(l));let h=o("div",{class:"d\
ora-hint dora-next"},o("b",{},"◇")," Highest bounds. Click one, such as ",c),w=o("div",{class:"dora-queue-charts"},r.el,a.el);return e.watch("_frame",f=>{let y=f.
state==="running"||(f.rows.history?.length??0)>1,T=y?f.rows.queue_nodes?.[0]:void 0;l=T?.set,c.title=`${T?.name??""}`,u(c,c.title),u(i,f.queue),s.el.hidden=r.el.
hidden=!y,d.hidden=y,a.el.hidden=h.hidden=!y||!T&&f.state!=="running";for(let g of[s,r,a])g.show(f.rows)}),o("div",{},P("gap","How sure is it?",Le,s.el,d),P("qu\
eue","The queue",i,w,h))}var Pe=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function ne({link:t},e){let n=R("Target",[],h=>t.send({type:"target",column:+h})),
s=o("span",{class:"dora-hint"}),r=R("Strategy",Pe,h=>t.send({type:"option",name:"strategy",value:h})),a=K(t,"k","Sets to list (k)"),i=K(t,"max_size","Largest se\
t"),d=K(t,"beam_width","Beam width"),l=k("Beam width",d.input);i.input.placeholder="any";let c=h=>{let w=h.columns.filter(T=>T.role==="target"),f=h.columns.map(
({name:T},g)=>[`${g}`,T]),y=w.map(T=>T.name).join(" and ");D(n,w.length>1?[["-1",y],...f]:f),n.value=`${w.length>1?-1:h.columns.findIndex(T=>T===w[0])}`,n.title=
y,n.disabled=!h.has_data,u(s,h.size),r.value=h.strategy,a.show(h.k),i.show(h.max_size),d.show(h.beam_width),l.hidden=h.strategy!=="beam"};return t.watch("_setup",
c),t.onRefusal(()=>c(t.get("_setup"))),o("div",{class:"dora-bar dora-settings"},o("div",{class:"dora-question"},"What determines ",n,"? ",s),o("div",{class:"dor\
a-bar"},k("Sets (k)",a.input),k("Largest set",i.input),k("Strategy",r),l,e))}function K(t,e,n){let s=o("input",{type:"number",min:1,step:1,"aria-label":n}),r="",
a=()=>{s.value!==r&&(r=s.value,t.send({type:"option",name:e,value:r===""?null:Number(r)}))};return s.addEventListener("change",a),s.addEventListener("keydown",d=>d.
key==="Enter"&&a()),{input:s,show:d=>{s.value=r=`${d??""}`}}}var oe={run:"Starting…",pause:"Pausing…",step:"Stepping…",restart:"Restarting…",option:"Restarting…",target:"Restarting…",candidates:"Restarting…",
treat:"Restarting…"},Ae="The kernel does not answer. It is busy with a cell, or it was shut down.";function ae({link:t}){let e=o("span",{class:"dora-state",role:"\
status"}),n=o("strong",{class:"dora-best-name"}),s=o("strong",{class:"dora-best-score"}),r=o("span",{class:"dora-found"},"Best: ",n," scores ",s),a=o("span",{class:"\
dora-proof"}),i=o("span",{class:"dora-work"}),d=o("div",{class:"dora-message",role:"alert"});t.watch("_frame",c=>{let h=t.pending(...Object.keys(oe));u(e,h?oe[h.
type]:c.status.state),e.dataset.state=h?"asked":c.state,r.hidden=!c.status.score,u(n,c.status.best),n.title=c.status.best,u(s,c.status.score),u(a,c.status.proof),
u(i,c.status.work),u(d,t.silent?Ae:c.refusal||c.message),d.classList.toggle("dora-wrong",c.state==="error"||c.refusal!=="")});let l=o("div",{class:"dora-line"},
r," ",a," ",i);return o("div",{},o("div",{class:"dora-status"},e," ",l),d)}var Ce="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.";function re(t){let e=new x(t,"tre\
e"),n=new x(t,"expansion"),s=o("span"),r=o("div",{class:"dora-pair dora-steps"},P("tree","The search tree",Ce,e.el),P("expansion","The last expansion",s,n.el));
return t.link.watch("_frame",a=>{r.hidden=!a.step,u(s,a.step),e.show(a.rows),n.show(a.rows)}),r}var z=class extends EventTarget{theme="light";constructor(e,n){super();let s=()=>{let a=Se(e)??this.theme;a!==e.dataset.theme&&(e.dataset.theme=this.theme=a,this.
dispatchEvent(new Event("change")))};s();let r=setInterval(s,400);n.addEventListener("abort",()=>clearInterval(r))}},N=null;function Se(t){if(t.isConnected){N??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=ie(t);e&&N;e=ie(e)){let n=getComputedStyle(e).backgroundColor;if(n==="rgba(0\
, 0, 0, 0)")continue;N.clearRect(0,0,1,1),N.fillStyle=n,N.fillRect(0,0,1,1);let[s=0,r=0,a=0,i=0]=N.getImageData(0,0,1,1).data;if(i>127)return .3*s+.59*r+.11*a<128?
"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function ie(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var _e=2e3;function ke(t){let{model:e,el:n,signal:s}=t,r=o("div",{class:"dora tex2jax_ignore mathjax_ignore"});r.addEventListener("keydown",l=>{let c=l.key==="E\
nter"&&l.shiftKey;l.ctrlKey||l.metaKey||c||l.key==="Escape"||l.stopPropagation()}),n.append(r),s.addEventListener("abort",()=>r.remove());let a={link:new j(e,s),
assets:B(t),themes:new z(r,s),signal:s},i=Q(a),d=G(a);r.append(ne(a,i.toggle),i.el,Y(a,d.toggle),d.el,ae(a),re(a),o("div",{class:"dora-pair"},U(a),se(a)),te(a))}
var Re=()=>{let t=0;return{render(e){ke(e),t++,e.signal.addEventListener("abort",()=>{t--,setTimeout(()=>{try{t===0&&e.model.send({type:"hidden"})}catch{}},_e)})}}},
St=Re;export{St as default};
